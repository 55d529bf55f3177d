"""Every chart, by name."""

from ldes_dash.figures import credits, mix, revenue, welfare
from ldes_dash.figures.card import Chart
from ldes_model.market.stages import RUNS

CHARTS = {
    chart.name: chart
    for chart in (
        Chart("mix", "Capacity mix", RUNS, mix.capacity_mix, early=True),
        Chart("credits", "Capacity credits", ("credits", "curves"), credits.credit_curves),
        Chart("welfare", "Welfare and unserved energy", RUNS, welfare.welfare_table, early=True),
        Chart("revenue", "LDES net revenue by year", RUNS, revenue.revenue_distribution),
    )
}
