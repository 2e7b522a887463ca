"""Races with one supervisor for all their sets. Made-up prices depend on no memory layout."""

from usf_lab.cli import lab
from usf_lab.comparison import race
from usf_lab.runner.hosts import LocalHost


class OneSupervisor(LocalHost):
    def __init__(self, sets=None):
        super().__init__(1)

    def run_set(self, job, task):
        self._served.clear()
        return super().run_set(job, task)


def share_supervisors():
    race.LocalHost = OneSupervisor


if __name__ == "__main__":  # the `usf-lab` command
    share_supervisors()
    lab.main()
