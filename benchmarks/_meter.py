"""Run a command, and write its exit status, wall time, CPU time and peak memory to a file.

A process inherits the peak memory of the one that starts it, so this one is kept tiny.
"""

import os
import sys
import time

if __name__ == "__main__":
    report, *command = sys.argv[1:]
    began = time.perf_counter()
    if (child := os.fork()) == 0:
        os.execvp(command[0], command)
    _, status, usage = os.wait4(child, 0)
    wall = time.perf_counter() - began
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    cpu = usage.ru_utime + usage.ru_stime
    with open(report, "w") as file:
        print(os.waitstatus_to_exitcode(status), wall, cpu, peak, file=file)
