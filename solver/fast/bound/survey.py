"""The proof: every option of every site against every parcel, in closed form.

For any thresholds θ and any income prices μ within ± the equity weight, an option costs at least

    Σ_sides min over its GPs n of (θ − GP price) · n  +  Σ_parcels share · min(0, a + s, b + s, a + b)

where a and b are what the parcel costs on each side beyond θ, and s is its cost of change. So the
bound is true however well or badly the other kernels chose those prices. The same sweep renews
the shortlists.
"""

from solver.arrays import Floats, Ints
from solver.fast.bound.arrays import INCOME_PRICE, THRESHOLD, Options, Parcels, Shortlists, Tolls
from solver.fast.bound.knapsack import fill
from solver.fast.compiling import HUGE, inlined, inner, kernel
from solver.fast.geometry import Geometry, distances_to, largest_share

# The rows of a thread's bench, which holds all parcels. BASE is by side.
DISTANCE, SHARE, SLACK, ROOM, BASE = 0, 1, 2, 3, 4
BENCH_ROWS = 6


@kernel
def survey_sites(
    geometry: Geometry,
    parcels: Parcels,
    options: Options,
    lists: Shortlists,
    tolls: Tolls,
    rows: Ints,
    spare: float,
    bench: Floats,
    proven: Floats,
) -> None:
    """Write to `proven` a true lower bound on each option's cost, net of the price of its GPs."""
    for row in rows:
        _reach(geometry, parcels, options.sites[row], bench)
        for side in range(len(tolls.toll)):
            base, toll = bench[BASE + side], tolls.toll[side, options.sites[row]]
            for k in range(len(base)):
                base[k] += toll[parcels.unit[k]]
        proven[row, 0] = 0.0
        for option in range(1, len(options.fewest)):
            if options.allowed[row, option]:
                proven[row, option] = _least_cost(parcels, options, row, option, bench)
        _shortlist(parcels, options, lists, row, spare, bench)


@inlined
def _reach(geometry: Geometry, parcels: Parcels, site: int, bench: Floats) -> None:
    """Each parcel's distance from the site, and the largest share of its unit that it stands for."""
    distance, share, count = bench[DISTANCE], bench[SHARE], len(parcels.unit)
    distances_to(geometry, site, parcels.unit, distance)
    twins = len(parcels.max_change)
    units = count - twins - len(parcels.home_share)
    for k in range(count):
        share[k] = largest_share(geometry, distance[k]) if k < units else 0.0
        bench[SLACK, k] = HUGE
    for home in range(parcels.home_start[site], parcels.home_start[site + 1]):
        share[units + home] = min(share[parcels.home_parcel[home]], parcels.home_share[home])
        share[parcels.home_parcel[home]] -= share[units + home]
    for k in range(twins):
        share[twins + k] = max(share[k] - parcels.max_change[k], 0.0)
        share[k] -= share[twins + k]
    for side in range(2):
        base, price, travel = bench[BASE + side], parcels.price[side], parcels.travel[side]
        for k in range(count):
            base[k] = travel * distance[k] - price[k]


@inlined
def _least_cost(parcels: Parcels, options: Options, row: int, option: int, bench: Floats) -> float:
    duals, total = options.duals[row, option], 0.0
    for side in range(2):
        margin = duals[THRESHOLD + side] - options.totals[2 + side]
        most = min(options.most[option, side], options.capacity[row, side])
        total += min(margin * options.fewest[option, side], margin * most)
    if options.most[option, 0] > 0 and options.most[option, 1] > 0:
        return total + _gain_on_both_sides(parcels, duals, bench)
    return total + _gain_on_one_side(parcels, duals, 0 if options.most[option, 0] > 0 else 1, bench)


@inner
def _gain_on_one_side(parcels: Parcels, duals: Floats, side: int, bench: Floats) -> float:
    base, share, slack = bench[BASE + side], bench[SHARE], bench[SLACK]
    load, rate, change = parcels.load[side], parcels.rate[side], parcels.change
    income_price, threshold, gain = duals[INCOME_PRICE + side], duals[THRESHOLD + side], 0.0
    for k in range(len(load)):
        cost = load[k] * (base[k] + income_price * rate[k] - threshold) + change[k]
        gain += share[k] * (cost if cost < 0 else 0.0)
        slack[k] = cost if (cost < slack[k]) & (load[k] > 0) else slack[k]
    return gain


@inner
def _gain_on_both_sides(parcels: Parcels, duals: Floats, bench: Floats) -> float:
    base_a, base_b, share, slack = bench[BASE], bench[BASE + 1], bench[SHARE], bench[SLACK]
    load_a, load_b, rate_a, rate_b = parcels.load[0], parcels.load[1], parcels.rate[0], parcels.rate[1]
    price_a, price_b, change = duals[INCOME_PRICE], duals[INCOME_PRICE + 1], parcels.change
    threshold_a, threshold_b, gain = duals[THRESHOLD], duals[THRESHOLD + 1], 0.0
    for k in range(len(change)):
        a = load_a[k] * (base_a[k] + price_a * rate_a[k] - threshold_a)
        b = load_b[k] * (base_b[k] + price_b * rate_b[k] - threshold_b)
        alone = (a if a < b else b) + change[k]
        cost = alone if (alone < a + b) & (load_a[k] * load_b[k] > 0) else a + b
        gain += share[k] * (cost if cost < 0 else 0.0)
        slack[k] = cost if cost < slack[k] else slack[k]
    return gain


@inlined
def _shortlist(
    parcels: Parcels, options: Options, lists: Shortlists, row: int, spare: float, bench: Floats
) -> None:
    """Keep the parcels that some option takes, and about `spare` times as much load of the next best."""
    share, slack, room, count = bench[SHARE], bench[SLACK], bench[ROOM], len(parcels.unit)
    taken, largest = 0.0, 1.0
    for k in range(count):
        before, after = parcels.load[0, k], parcels.load[1, k]
        slack[k] = min(slack[k] / (before + after), 1e12) if share[k] > 0 else HUGE
        room[k] = share[k] * (before + after)
        taken += room[k] if slack[k] <= 0 else 0.0
    for option in range(len(options.fewest)):
        if options.allowed[row, option]:
            largest = max(largest, options.fewest[option, 0] + options.fewest[option, 1])
    limit = fill(slack, room, count, max(1.2 * largest, taken) + 0.7 * spare * largest, 0.3)[0]
    length, width, shortest = 0, lists.parcel.shape[1], int(12 * spare)
    for k in range(count):
        room[k] = 1.0
        length += slack[k] <= limit
    if length > width or length < shortest:
        limit = fill(slack, room, count, float(min(max(length, shortest), width)), limit)[0]
    length = 0
    for k in range(count):
        if slack[k] <= limit and share[k] > 0 and length < width:
            lists.parcel[row, length] = k
            lists.distance[row, length] = bench[DISTANCE, k]
            lists.share[row, length] = share[k]
            length += 1
    lists.length[row] = length
