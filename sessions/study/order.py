"""Williams designs: every condition comes in each place, and after each other, equally often."""


def williams_orders(conditions: int) -> list[tuple[int, ...]]:
    """n orders for an even number of conditions, 2n for an odd one."""
    first = [(place + 1) // 2 if place % 2 else -(place // 2) for place in range(conditions)]
    orders = [tuple((step + row) % conditions for step in first) for row in range(conditions)]
    if conditions % 2 and conditions > 1:
        orders += [order[::-1] for order in orders]
    return orders


def balance(conditions: int, routes: int) -> tuple[int, int]:
    """How many participants balance the order of the conditions, and that of the routes too."""
    orders = len(williams_orders(conditions))
    return orders, orders * routes
