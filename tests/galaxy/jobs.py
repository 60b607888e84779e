"""Running a wrapper's own command and config files in a shell, without a Galaxy server."""

import io
import json
import os
import subprocess
import sys
from contextlib import chdir, redirect_stderr
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest
from galaxy.util.template import fill_template

from skbio_ilp.cli import main

from ..cells import cell_text
from .forms import SUITE, Form, name_of, wrapper

# Starting Python takes longer than most jobs, so the shell hands its labels and words to this
# process, and goes on with the exit status that it gets back.
_RELAY = (
    """skbio-ilp() { printf '%s\\0' "$SKBIO_ILP_LABELS" "$@"; """
    """exec >&-; read -r status; return "$status"; }; """
)


@dataclass(frozen=True)
class Case:
    """A filled-in form, and whatever its test `expects`."""

    tool: str
    settings: dict
    expects: object = None
    environment: dict = field(default_factory=dict)
    own_process: bool = False


def runs(*cases):
    """Give the test each case's finished `job`."""
    return pytest.mark.parametrize("job", cases, indirect=True, ids=lambda case: case.tool)


class Job:
    def __init__(self, case, folder):
        self.case, self.expects = case, case.expects
        self._folder = folder
        self._working = folder / "working"
        self._working.mkdir()
        self._values = Form(case.tool, case.settings, self._store).values
        self.outputs = {
            name_of(output): output
            for output in wrapper(case.tool).find("outputs").iter("data")
            if all(eval(rule.text, dict(self._values)) for rule in output.iter("filter"))
        }
        for file in wrapper(case.tool).iter("configfile"):
            (self._working / file.get("filename")).write_text(self._render(file), encoding="utf-8")
        lines = self._render(wrapper(case.tool).find("command")).splitlines()
        self.status, self.stderr = self._run(" ".join(line.strip() for line in lines))

    def _store(self, content):
        path = self._folder / f"dataset_{len(list(self._folder.iterdir()))}.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def _render(self, template):
        outputs = {
            name: SimpleNamespace(unsanitized=SimpleNamespace(name=f'"{name}" of $(it)'))
            for name in self.outputs
        }
        context = self._values | outputs | {"__tool_directory__": SUITE}
        return fill_template(template.text, context=context)

    def _run(self, command):
        environment = {
            **{name: value for name, value in os.environ.items() if "GALAXY" not in name},
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            **self.case.environment,
        }
        script = command if self.case.own_process else _RELAY + command
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        with subprocess.Popen(
            ["bash", "-c", script], cwd=self._working, env=environment, encoding="utf-8", **pipes
        ) as shell:
            said, reply = io.StringIO(), ""
            if not self.case.own_process:
                labels, *words, _ = shell.stdout.read().split("\0")
                labelled = mock.patch.dict(os.environ, SKBIO_ILP_LABELS=labels)
                with chdir(self._working), redirect_stderr(said), labelled:
                    reply = f"{main(words)}\n"
            _, stderr = shell.communicate(reply)
        return shell.returncode, said.getvalue() + stderr

    def bytes(self, output):
        assert self.status == 0, self.stderr
        return (self._working / self.outputs[output].get("from_work_dir")).read_bytes()

    def text(self, output):
        return self.bytes(output).decode()

    def rows(self, output):
        return [list(map(cell_text, line.split("\t"))) for line in self.text(output).splitlines()]

    @property
    def json(self):
        return json.loads(self.text("result_json"))

    @property
    def names(self):
        """What the history calls each output."""
        metadata = json.loads((self._working / "galaxy.json").read_text(encoding="utf-8"))
        return {output: entry["name"] for output, entry in metadata.items()}

    def _setting(self, key):
        value = self._values
        for part in key.split("."):
            value = value[part]
        return value

    def datatype(self, output):
        element = self.outputs[output]
        changes = element.iterfind("change_format/when")
        changed = (c for c in changes if self._setting(c.get("input")) == c.get("value"))
        return next(changed, element).get("format")

    def column_names(self, output):
        actions = self.outputs[output].find("actions")
        if (switch := actions.find("conditional")) is not None:
            [actions] = switch.xpath("when[@value=$value]", value=self._setting(switch.get("name")))
        return actions.find("action[@name='column_names']").get("default").split(",")
