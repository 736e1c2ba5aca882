"""Finds the sets of nodes that a fractional tour leaves too seldom."""

from heapq import heappop, heappush

from blockshop.model.arrays import Ints, Times

#: A tour crosses the border of any set twice. Cuts that are missed by less than this are not worth a row.
_CROSSINGS = 2 - 1e-3


def subtours(nodes: int, tails: Ints, heads: Ints, flows: Times) -> list[list[int]]:
    """Some such sets, if there are any.

    Nodes are merged as long as no light cut is lost by it (Padberg and Rinaldi, 1990); and where that ends,
    by one phase of Stoer and Wagner's search for the lightest cut.
    """
    graph = _Graph(nodes, tails, heads, flows)
    while len(graph.edges) > 1:
        graph.shrink()
        if graph.found:
            break
        if len(graph.edges) > 1:
            graph.merge(*graph.least_attached())
    return graph.found


class _Graph:
    """The flows without their direction, between sets of nodes."""

    def __init__(self, nodes: int, tails: Ints, heads: Ints, flows: Times) -> None:
        self.edges: dict[int, dict[int, float]] = {node: {} for node in range(nodes)}
        for tail, head, flow in zip(tails.tolist(), heads.tolist(), flows.tolist(), strict=True):
            if tail != head:
                self.edges[tail][head] = self.edges[head][tail] = self.edges[tail].get(head, 0) + flow
        self._members = {node: [node] for node in range(nodes)}
        self.found = [[node] for node, own in self.edges.items() if sum(own.values()) < _CROSSINGS]

    def merge(self, one: int, other: int) -> None:
        own = self.edges[one]
        own.pop(other, None)
        for node, flow in self.edges.pop(other).items():
            if node != one:
                del self.edges[node][other]
                own[node] = self.edges[node][one] = own.get(node, 0) + flow
        self._members[one] += self._members.pop(other)
        if sum(own.values()) < _CROSSINGS and len(self.edges) > 1:
            self.found.append(self._members[one].copy())

    def shrink(self) -> None:
        """Merges each set with a neighbour that has half of its flow."""
        waiting = list(self.edges)
        while waiting:
            node = waiting.pop()
            if own := self.edges.get(node):
                other = max(own, key=own.__getitem__)
                if 2 * own[other] >= sum(own.values()) - 1e-9:
                    self.merge(other, node)
                    waiting += [other, *own]

    def least_attached(self) -> tuple[int, int]:
        """The last two sets in the order of their attachment to those before. No light cut parts them."""
        attachment = dict.fromkeys(self.edges, 0.0)
        heap, order = [(0.0, node) for node in sorted(self.edges)], []
        while attachment:
            _, node = heappop(heap)
            if attachment.pop(node, None) is not None:
                order.append(node)
                for other, flow in self.edges[node].items():
                    if other in attachment:
                        attachment[other] += flow
                        heappush(heap, (-attachment[other], other))
        return order[-2], order[-1]
