"""The cheapest way to put items into bins of limited size, for a few bins."""

from collections.abc import Mapping, Sequence

Costs = Mapping[int, int]  # by bin; a bin that is left out cannot take the item


def cheapest_bins(items: Sequence[Costs], sizes: Sequence[int]) -> list[int]:
    """The bin of each item, by successive shortest paths. There must be room for all.

    Costs are whole numbers, because rounding could make a cycle of moves look like a gain.
    """
    chosen: list[int] = []
    room = list(sizes)
    for newcomer, costs in enumerate(items):
        target = min(costs, key=costs.__getitem__)
        moves = {target: newcomer}
        if not room[target]:
            price, moves = _cheapest_moves(items, chosen)
            target = min((place for place in price if room[place]), key=price.__getitem__)
        room[target] -= 1
        while (mover := moves[target]) != newcomer:
            chosen[mover], target = target, chosen[mover]
        chosen.append(target)
    return chosen


def _cheapest_moves(
    items: Sequence[Costs], chosen: list[int]
) -> tuple[dict[int, int], dict[int, int]]:
    """For each bin, the least price at which it gains an item, and the item that moves in."""
    newcomer = len(chosen)
    price = dict(items[newcomer])
    moves = dict.fromkeys(price, newcomer)
    cheaper = set(price)
    while cheaper:
        sources, cheaper = cheaper, set()
        for item, source in enumerate(chosen):
            if source not in sources:
                continue
            for target, cost in items[item].items():
                total = price[source] - items[item][source] + cost
                if target not in price or total < price[target]:
                    price[target], moves[target] = total, item
                    cheaper.add(target)
    return price, moves
