"""Pseudoflow (Hochbaum, 2008), in the highest-label variant of Chandran and Hochbaum (2009).

The terminals' arcs are filled at the start, which leaves each vertex an excess or a deficit. The
vertices are kept in trees, and only a root has either. A tree with an excess is *strong*. It hangs
itself from a vertex whose label is one lower, by a *merger* arc, and sends its excess up to its new
root. Wherever an arc cannot carry it all, the tree splits and leaves a new strong root.

Labels never fall on the way down a tree, a root with a deficit has the label 0, and an open arc
descends by one label at most. So a tree cannot reach a deficit if the label below its own is empty.

A vertex's fields lie side by side. Here 7 has the children 4 and 9:

         7          vertex   PARENT   CHILD   NEXT   PREVIOUS
        / \\           7      NONE      4       *       *          * a strong root uses NEXT
       4   9          4       7       NONE     9      NONE          for the queue of its label
                      9       7       NONE    NONE     4
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from usf_lab.core.arrays import NONE, grown_ints, ints
from usf_lab.core.interrupts import MANY_STEPS, allow_interrupts

from ..graph.lengths import HEAD, OPEN, OPEN_BACK, UNLIMITED
from ..graph.residual import Residual, push_along
from ..pages import paged_ints
from .method import Turn
from .preflow import Preflow

PARENT: Final = 0
UP: Final = 1  # the arc that takes flow when excess goes to the parent
DOWN: Final = 2  # its reverse
CHILD: Final = 3  # the first
NEXT: Final = 4  # among its parent's children
PREVIOUS: Final = 5
CURRENT: Final = 6  # none of its earlier arcs is a merger arc; NONE stands for the first
FIELDS: Final = 7

# What is kept for each label.
COUNT: Final = 0  # of the vertices that have it
FRONT: Final = 1  # of its queue of strong roots
BACK: Final = 2
LABEL_FIELDS: Final = 3

VERTEX_WORK: Final = 4  # what it costs to visit a vertex, in arcs scanned


@final
class Pseudoflow:
    """The trees and their labels. A vertex that can reach no deficit has the label `size`.

    Every vertex that ends on the side of the excess must be raised until a gap shows. So it pays to
    start near the cut, which is likelier to lie by the narrower terminal. If the sink is less than
    half as wide as the source, the method runs backwards, and excess moves against the flow.
    """

    def __init__(self, graph: Residual, bound: i64) -> None:
        self._graph = graph
        self.work = graph.mark_open_arcs()  # in arcs scanned
        self._label = paged_ints(graph.size, 0)
        at_source = self._width_at(graph.source, OPEN, bound)
        at_sink = self._width_at(graph.sink, OPEN_BACK, bound)
        is_backwards = at_sink < at_source // 2
        self._onwards: i32 = OPEN_BACK if is_backwards else OPEN  # set where excess can move
        self._preflow = Preflow(graph, is_backwards)
        self._tree = paged_ints(FIELDS * graph.size, NONE)
        self._by_label = ints(0, 0)
        self._labels: i64 = 0  # for which `_by_label` has space: at least two above any root's
        self._highest: i64 = 1  # no strong root has a higher label
        self._add_labels()

    def take_turn(self, length: i64, work_left: i64, bound: i64) -> Turn:
        """Find a maximum flow in one turn, or give up after `work_left` and add nothing."""
        self._fill_terminal_arcs(bound)
        is_finished = False
        while not is_finished and self.work <= work_left:
            is_finished = self._process_roots(self.work + MANY_STEPS)
            allow_interrupts()
        if is_finished:
            self._cancel_deficits()
        return self._preflow.end_turn(is_finished, self.work, work_left)

    def _width_at(self, terminal: i64, outwards: i32, bound: i64) -> i64:
        """Estimate how much can pass a terminal's neighbours, each taken alone."""
        graph = self._graph
        first = graph.first
        link = graph.link
        is_neighbour = self._label  # not yet in use
        start = i64(first[terminal])
        end = i64(first[terminal + 1])
        for arc in range(start, end):
            is_neighbour[i64(link[arc]) >> HEAD] = i32(link[arc] & outwards != 0)
        width: i64 = 0
        for arc in range(start, end):
            vertex = i64(link[arc]) >> HEAD
            wanted = min(self._room_outwards(arc, outwards), bound)
            passed: i64 = 0
            onward = i64(first[vertex])
            while passed < wanted and onward < i64(first[vertex + 1]):
                other = i64(link[onward]) >> HEAD
                if other != terminal and not is_neighbour[other]:
                    passed += self._room_outwards(onward, outwards)
                onward += 1
            self.work += 1 + onward - i64(first[vertex])
            width = min(width + min(passed, wanted), UNLIMITED)
        for arc in range(start, end):
            is_neighbour[i64(link[arc]) >> HEAD] = 0
        return width

    def _room_outwards(self, arc: i64, outwards: i32) -> i64:
        graph = self._graph
        return graph.room[arc if outwards == OPEN else i64(graph.mate[arc])]

    def _fill_terminal_arcs(self, bound: i64) -> None:
        """Give the vertices their excesses and deficits, and the strong ones the label 1."""
        graph = self._graph
        preflow = self._preflow
        excess = preflow.excess
        label = self._label
        if preflow.fill_first_arcs(bound):  # if not, the terminal is a vertex like any other
            label[preflow.start] = i32(graph.size)
        # The other terminal's arcs are filled only in name, so a deficit is cheap to take back.
        label[preflow.end] = i32(graph.size)
        for arc in range(i64(graph.first[preflow.end]), i64(graph.first[preflow.end + 1])):
            inwards = i64(graph.mate[arc])
            excess[i64(graph.link[arc]) >> HEAD] -= graph.room[preflow.along(inwards)]
        by_label = self._by_label
        tree = self._tree
        weak: i32 = 0
        for vertex in range(graph.size):
            if label[vertex] != 0:
                continue
            if excess[vertex] > 0:
                label[vertex] = 1
                by_label[LABEL_FIELDS + COUNT] += 1
                _enqueue(tree, by_label, vertex, 1)
            else:
                weak += 1
        by_label[COUNT] = weak
        self.work += graph.size

    def _cancel_deficits(self) -> None:
        """Send the other terminal what has really reached its neighbours. A preflow is left."""
        graph = self._graph
        preflow = self._preflow
        excess = preflow.excess
        for arc in range(i64(graph.first[preflow.end]), i64(graph.first[preflow.end + 1])):
            inwards = i64(graph.mate[arc])
            vertex = i64(graph.link[arc]) >> HEAD
            deficit = max(-excess[vertex], 0)
            amount = graph.room[preflow.along(inwards)] - deficit
            preflow.push(inwards, amount)
            excess[vertex] += deficit
            excess[preflow.end] += amount

    def _process_roots(self, stop: i64) -> bool:
        """Process the strong roots, highest first, until `stop`. Say whether none is left.

        The arrays go to the helpers as arguments, so that they are not loaded again for each root.
        """
        first = self._graph.first
        link = self._graph.link
        mate = self._graph.mate
        room = self._graph.room
        excess = self._preflow.excess
        tree = self._tree
        label = self._label
        by_label = self._by_label
        while self.work < stop:
            level = self._highest
            root = i64(by_label[level * LABEL_FIELDS + FRONT])
            if root == NONE:
                if level == 0:
                    return True
                self._highest = level - 1
                self.work += 1
                continue
            by_label[level * LABEL_FIELDS + FRONT] = tree[root * FIELDS + NEXT]
            if level > 0 and by_label[(level - 1) * LABEL_FIELDS + COUNT] == 0:
                self._give_up_on(tree, label, root)
                continue
            tail = self._find_merger(first, link, tree, label, by_label, root)
            if tail != NONE:
                self._merge(link, mate, tree, tail)
                self._push_excess(link, room, excess, tree, label, by_label, root)
            elif level + 1 < len(label):
                _enqueue(tree, by_label, root, level + 1)
                self._highest = level + 1
                if level + 2 == self._labels:
                    self._add_labels()
                    by_label = self._by_label
        return False

    def _find_merger(
        self,
        first: vec[i32],
        link: vec[i32],
        tree: vec[i32],
        label: vec[i32],
        by_label: vec[i32],
        root: i64,
    ) -> i64:
        """Return a vertex whose current arc is a merger arc, or NONE once the root is raised.

        The search goes depth first through the top of the tree, which has the root's label. It
        raises a vertex by one once neither it nor anything below it has a merger arc.
        """
        onwards = self._onwards
        level = i64(label[root])
        raised: i32 = 0
        work: i64 = 0
        vertex = root
        while vertex != NONE:
            start = max(i64(tree[vertex * FIELDS + CURRENT]), i64(first[vertex]))
            end = i64(first[vertex + 1]) if level > 0 else start
            arc = start
            # The label is tested first: it seldom fits, so that branch is easy to predict.
            while arc < end and not (
                i64(label[i64(link[arc]) >> HEAD]) == level - 1 and link[arc] & onwards
            ):
                arc += 1
            work += VERTEX_WORK + arc - start
            tree[vertex * FIELDS + CURRENT] = i32(arc)
            if arc < end:
                break
            child = i64(tree[vertex * FIELDS + CHILD])
            while True:
                while child != NONE and i64(label[child]) != level:
                    child = i64(tree[child * FIELDS + NEXT])
                    work += 1
                if child != NONE:
                    break
                label[vertex] = i32(level + 1)
                tree[vertex * FIELDS + CURRENT] = NONE
                raised += 1
                if vertex == root:
                    break
                child = i64(tree[vertex * FIELDS + NEXT])
                vertex = i64(tree[vertex * FIELDS + PARENT])
            vertex = child
        self.work += work
        by_label[level * LABEL_FIELDS + COUNT] -= raised
        by_label[(level + 1) * LABEL_FIELDS + COUNT] += raised
        return vertex

    def _merge(self, link: vec[i32], mate: vec[i32], tree: vec[i32], vertex: i64) -> None:
        """Hang a tree by a vertex's current arc. The way to the old root is turned round."""
        arc = tree[vertex * FIELDS + CURRENT]
        parent = i64(link[i64(arc)]) >> HEAD
        reverse = mate[i64(arc)]
        up = arc if self._onwards == OPEN else reverse
        down = reverse if self._onwards == OPEN else arc
        while vertex != NONE:
            own = vertex * FIELDS
            old_parent = i64(tree[own + PARENT])
            old_up = tree[own + UP]
            old_down = tree[own + DOWN]
            if old_parent != NONE:
                _detach(tree, vertex, old_parent)
            _attach(tree, vertex, parent)
            tree[own + UP] = up
            tree[own + DOWN] = down
            parent = vertex
            vertex = old_parent
            up = old_down
            down = old_up
            self.work += VERTEX_WORK

    def _push_excess(
        self,
        link: vec[i32],
        room: vec[i64],
        excess: vec[i64],
        tree: vec[i32],
        label: vec[i32],
        by_label: vec[i32],
        vertex: i64,
    ) -> None:
        """Send an old root's excess up to its new root, splitting off what an arc cannot carry."""
        amount = excess[vertex]
        excess[vertex] = 0
        parent = i64(tree[vertex * FIELDS + PARENT])
        while parent != NONE:
            self.work += VERTEX_WORK
            up = i64(tree[vertex * FIELDS + UP])
            if room[up] < amount:
                excess[vertex] = amount - room[up]
                amount = room[up]
                _detach(tree, vertex, parent)
                _enqueue(tree, by_label, vertex, i64(label[vertex]))
                if amount == 0:
                    return
            push_along(link, room, up, i64(tree[vertex * FIELDS + DOWN]), amount)
            vertex = parent
            parent = i64(tree[vertex * FIELDS + PARENT])
        before = excess[vertex]
        excess[vertex] = before + amount
        if before <= 0 and before + amount > 0:
            _enqueue(tree, by_label, vertex, i64(label[vertex]))

    def _give_up_on(self, tree: vec[i32], label: vec[i32], root: i64) -> None:
        """Give the label `size` to a whole tree that lies above a gap."""
        by_label = self._by_label
        tree[root * FIELDS + NEXT] = NONE
        vertex = root
        while vertex != NONE:  # the tree is never used again, so NEXT can chain the rest of it
            by_label[i64(label[vertex]) * LABEL_FIELDS + COUNT] -= 1
            label[vertex] = i32(len(label))
            following = tree[vertex * FIELDS + NEXT]
            child = i64(tree[vertex * FIELDS + CHILD])
            while child != NONE:
                sibling = i64(tree[child * FIELDS + NEXT])
                tree[child * FIELDS + NEXT] = following
                following = i32(child)
                child = sibling
            vertex = i64(following)
            self.work += VERTEX_WORK

    def _add_labels(self) -> None:
        """Double the space for labels. They seldom come near their limit, `size`."""
        old = self._labels
        self._labels = 2 * old + 4
        self._by_label = grown_ints(self._by_label, self._labels * LABEL_FIELDS)
        for level in range(old, self._labels):
            self._by_label[level * LABEL_FIELDS + FRONT] = NONE


def _enqueue(tree: vec[i32], by_label: vec[i32], root: i64, level: i64) -> None:
    queue = level * LABEL_FIELDS
    tree[root * FIELDS + NEXT] = NONE
    if by_label[queue + FRONT] == NONE:
        by_label[queue + FRONT] = i32(root)
    else:
        tree[i64(by_label[queue + BACK]) * FIELDS + NEXT] = i32(root)
    by_label[queue + BACK] = i32(root)


def _attach(tree: vec[i32], vertex: i64, parent: i64) -> None:
    sibling = tree[parent * FIELDS + CHILD]
    tree[vertex * FIELDS + PARENT] = i32(parent)
    tree[vertex * FIELDS + NEXT] = sibling
    tree[vertex * FIELDS + PREVIOUS] = NONE
    if sibling != NONE:
        tree[i64(sibling) * FIELDS + PREVIOUS] = i32(vertex)
    tree[parent * FIELDS + CHILD] = i32(vertex)


def _detach(tree: vec[i32], vertex: i64, parent: i64) -> None:
    before = tree[vertex * FIELDS + PREVIOUS]
    after = tree[vertex * FIELDS + NEXT]
    if before == NONE:
        tree[parent * FIELDS + CHILD] = after
    else:
        tree[i64(before) * FIELDS + NEXT] = after
    if after != NONE:
        tree[i64(after) * FIELDS + PREVIOUS] = before
    tree[vertex * FIELDS + PARENT] = NONE
