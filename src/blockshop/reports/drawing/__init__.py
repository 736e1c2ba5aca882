"""All that Matplotlib draws: the Gantt chart, the printed plan and the plot of a trade-off."""
