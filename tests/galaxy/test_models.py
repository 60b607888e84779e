"""The options of the models, and of trees."""

from io import StringIO

from skbio import DistanceMatrix

from skbio_ilp import read_genomes, read_tree

from .cases import case, each
from .forms import PAIR_TOOLS, Upload, example
from .jobs import Job, runs

FOUR = [Upload("four", ">a\n1 2 3 4\n>b\n1 -3 -2 4\n>c\n-1 -3 -2 4\n>d\n-1 -3 -2 -4\n")]
STAR = Upload("star", "((a,b),c,d);")
MODELS = {"duploss": {}, "distances": {"model|kind": "duploss"}, "ancestors": {}}


def cost(job):
    return job.json["values"][0][1] if job.case.tool == "distances" else job.json["cost"]


def duploss(text, settings, expects):
    genomes = {"genomes": [Upload("pair", text)]}
    return [case(tool, genomes | model | settings, expects) for tool, model in MODELS.items()]


@runs(
    *duploss(">a\nx y x y\n>b\nx y w\n", {}, 2),
    *duploss(
        ">a\nx y x y\n>b\nx y w\n",
        {"model|dup_cost": 2, "model|dup_cost_per_gene": 0.25, "model|loss_cost": 10},
        12.5,
    ),
    *duploss(">a\nx y z -z -y -x\n>b\nx y z\n", {}, 3),
    *duploss(">a\nx y z -z -y -x\n>b\nx y z\n", {"model|inverted": True}, 1),
    *duploss(">a\nw x y z )\n>b\nx y z w )\n", {"model|start_gene": "w"}, 0),
    *duploss(">a\nw x y z )\n>b\nx w y z )\n", {"model|start_gene": "w"}, 2),
)
def test_costs_of_duplications_and_losses(job):
    assert cost(job) == job.expects
    assert job.json["options"]["start_gene"] == job.case.settings.get("model|start_gene")


def unequal(shared):
    genomes = {"genomes": [Upload("pair", ">a\nx -y t\n>b\nx y\n")]}
    model = {"model|kind": "reversal", "model|shared_genes": shared}
    return [
        case("reversals", genomes | {"shared_genes": shared}),
        *each(["distances", "ancestors"], genomes | model),
    ]


@runs(*unequal(shared=True))
def test_unshared_genes_are_dropped(job):
    assert job.json["dropped_genes"] == ["t"]
    assert "2 shared genes (1 dropped)" in job.stderr


@runs(*unequal(shared=False))
def test_unshared_genes_can_be_an_error(job):
    assert job.status == 2
    assert '"Use only shared genes: Yes"' in job.stderr and "--" not in job.stderr


@runs(
    *each(
        PAIR_TOOLS,
        {"genomes": FOUR, "pair|choice": "named", "pair|first": "d", "pair|second": "2"},
    )
)
def test_a_pair_is_chosen_by_name_or_place(job):
    assert (job.json["a"]["name"], job.json["b"]["name"]) == ("d", "b")


@runs(case("duploss", {"genomes": [Upload("pair", ">a\nx y z x y\n>b\nw x y z\n")]}))
def test_the_ancestor_and_the_events_of_a_pair(job):
    assert job.text("ancestor") == ">ancestor\nw x y z |\n"
    assert job.rows("events")[1:] == [
        ["ancestor", "a", "1", "loss", "1", "1", "", "", "w"],
        ["ancestor", "a", "2", "duplication", "1", "2", "3", "no", "x y"],
    ]


WHOLE = {"genomes": [Upload("pair", ">a\np q r x | s t |\n>b\np -q r s t |\n")]}


@runs(
    case("dcj", WHOLE, 3),
    case("dcj", WHOLE | {"shared_genes": True}, 2),
    case("dcj", WHOLE | {"records|partial": "b"}, 2),
    case("distances", WHOLE | {"model|kind": "dcj"}, 3),
    case("distances", WHOLE | {"model|kind": "dcj", "model|shared_genes": True}, 2),
)
def test_whole_genomes(job):
    found = job.json["distance"] if job.case.tool == "dcj" else cost(job)
    assert found == job.expects


FREE = {"shared_genes": True, "any_chromosomes": True, "starts": 2, "seed": 7}


@runs(
    case("ancestors", WHOLE | {"model|kind": "dcj"}, (3, {"any_chromosomes": False})),
    case(
        "ancestors",
        WHOLE | {"model|kind": "dcj"} | {f"model|{key}": value for key, value in FREE.items()},
        (2, FREE),
    ),
)
def test_ancestors_of_whole_genomes(job):
    least, options = job.expects
    assert job.json["cost"] == least
    assert options.items() <= job.json["options"].items()
    assert ("5 of 6 families kept" in job.names["ancestors"]) == (options is FREE)
    for table in ("branches", "events", "adjacencies"):
        assert job.column_names(table) == job.rows(table)[0]


@runs(case("distances", {"genomes": FOUR}))
def test_the_matrix_is_a_table(job):
    assert job.datatype("matrix") == "tabular"
    assert DistanceMatrix.read(StringIO(job.text("matrix")))["a"].tolist() == [0, 1, 2, 3]


@runs(case("distances", {"genomes": FOUR, "format": "phylip"}))
def test_the_matrix_as_phylip(job):
    assert job.datatype("matrix") == "txt"
    assert job.text("matrix").split()[:6] == ["4", "a", "0", "1", "2", "3"]


def rooted(settings, children):
    return case("ancestors", {"genomes": FOUR, "tree": STAR} | settings, children)


@runs(
    rooted({"root|kind": "outgroup", "root|outgroup|genome": [None, "d"]}, {"abc", "d"}),
    rooted({"root|kind": "keep"}, {"ab", "c", "d"}),
    rooted({"root|kind": "outgroup", "root|outgroup|genome": ["a"]}, {"a", "bcd"}),
    rooted({"root|kind": "outgroup", "root|outgroup|genome": ["c", "d"]}, {"ab", "cd"}),
)
def test_rooting(job):
    tree = read_tree(StringIO(job.text("labelled_tree")))
    clades = {"".join(sorted(child.subset() or child.name)) for child in tree.children}
    assert clades == job.expects


@runs(
    rooted(
        {"tree": Upload("wider", "((a,b),(c,(d,e)));"), "prune": True, "extras|support": False}, 7
    )
)
def test_a_wider_tree_is_pruned_and_support_can_be_left_out(job):
    assert len(job.json["nodes"]) == job.expects
    assert job.json["nodes"][0]["adjacency_support"] is None
    assert "adjacencies" not in job.outputs


@runs(
    rooted(
        {
            "model|kind": "reversal",
            "model|starts": 2,
            "model|seed": 7,
            "extras|nhx": True,
            "advanced|prove": True,
        },
        3,
    )
)
def test_the_reversal_search(job):
    assert (job.json["options"]["starts"], job.json["options"]["seed"]) == (2, 7)
    assert job.json["options"]["prove"]
    assert job.json["cost"] == job.expects
    assert ":reversals=1" in job.text("annotated_tree")
    assert job.column_names("branches") == job.rows("branches")[0]


@runs(case("gene_order", {"genomes": [example(f"organelles/mito_{x}.gb") for x in "ABCD"]}))
def test_the_tools_chain(job, tmp_path_factory):
    genomes = {"genomes": [Upload("gene orders", job.text("gene_orders"))]}
    distances = Job(case("distances", genomes), tmp_path_factory.mktemp("distances"))
    settings = genomes | {"tree": Upload("tree", distances.text("tree")), "model|kind": "reversal"}
    ancestors = Job(case("ancestors", settings), tmp_path_factory.mktemp("ancestors"))
    assert not ancestors.json["tree_built"]
    assert [len(each) for each in read_genomes(StringIO(ancestors.text("ancestors")))] == [37] * 3
