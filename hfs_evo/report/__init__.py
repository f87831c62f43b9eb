"""Pictures and pages of a schedule: Matplotlib plots and an offline HTML report."""

from hfs_evo.report.page import write_report
from hfs_evo.report.plots import plot_convergence, plot_front, plot_gantt, write_plot
from hfs_evo.report.statistics import MachineUse, machine_use

__all__ = [
    "MachineUse",
    "machine_use",
    "plot_convergence",
    "plot_front",
    "plot_gantt",
    "write_plot",
    "write_report",
]
