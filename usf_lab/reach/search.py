"""The search of section 3, with the ancestor links of section 5.

`usf_lab.Reach` and the blocking flow both run this one class.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64, u8

from ..core.arrays import NONE, ints
from ..core.errors import WrongAnswerError
from ..core.interfaces import Trees
from ..core.interrupts import CALL_MASK, allow_interrupts
from ..forest.postorder import PostorderForest

# The states of a vertex. The first two are roots of the forest.
PLAIN: Final = 0
TARGET: Final = 1
LINKED: Final = 2  # it was linked along its current arc, and is a root again if that head is dead
DEAD: Final = 3

# The cells of one link in `link_log`. LINK_WIDTH is their number.
TAIL: Final = 0
ARC: Final = 1
LINK_WIDTH: Final = 2


@final
class Search:
    """A search for targets in an acyclic graph, which keeps the paths it has walked as a forest.

    Each arc is linked at most once, so q queries make O(m + q) forest calls in all. The owner may
    turn a TARGET into PLAIN in `state`; the search then goes on through that vertex.
    """

    def __init__(
        self, first: vec[i32], head: vec[i32], state: vec[u8], forest: Trees, name: str
    ) -> None:
        size = len(first) - 1
        self._first = first
        self._head = head
        self._state = state
        self._forest = forest
        self._name = name
        self._current = first[:size]
        self._ancestor = ints(size, NONE)
        self.use_ancestor_links = True
        self.link_log = ints(0, 0)  # for flow recovery
        self.queries: i64 = 0
        self.finds: i64 = 0
        self.links: i64 = 0
        self.deletes: i64 = 0
        self._pause_at: i64 = CALL_MASK

    def counts(self) -> dict[str, int]:
        """Count its queries, its calls on the forest, and the forest's calls on a backend."""
        forest = self._forest
        return {
            "queries": self.queries,
            "finds": self.finds,
            "unions": forest.unions if isinstance(forest, PostorderForest) else 0,
            "splits": forest.splits if isinstance(forest, PostorderForest) else 0,
            "links": self.links,
            "deletes": self.deletes,
        }

    def query(self, vertex: i64) -> i64:
        """Return a target that `vertex` reaches, or NONE."""
        state = self._state
        self.queries += 1
        if state[vertex] == DEAD:
            return NONE
        if state[vertex] == TARGET:
            return vertex
        root = i64(self._ancestor[vertex])
        if root == NONE or not self._is_live_root(root):
            root = self._find_root(vertex)
        while state[root] != TARGET:
            if self.finds > self._pause_at:
                self._allow_interrupts()
            parent = self._next_live_head(root)
            if parent == NONE:
                self.delete(root)
                if root == vertex:
                    return NONE
                root = self._find_root(vertex)
            else:
                self._forest.link(root, parent)
                self._log_link(root)
                state[root] = LINKED
                root = self._find_root(parent)
        if self.use_ancestor_links:
            self._ancestor[vertex] = i32(root)
        return root

    def delete(self, root: i64) -> None:
        self._forest.delete(root)
        self.deletes += 1
        self._state[root] = DEAD

    def _log_link(self, root: i64) -> None:
        log = append(self.link_log, i32(root))
        self.link_log = append(log, self._current[root])
        self.links += 1

    def _allow_interrupts(self) -> None:
        """Let Ctrl-C in between two forest calls, where a later query can safely resume."""
        self._pause_at = self.finds + CALL_MASK
        allow_interrupts()

    def _next_live_head(self, vertex: i64) -> i64:
        state = self._state
        head = self._head
        for arc in range(i64(self._current[vertex]), i64(self._first[vertex + 1])):
            if state[i64(head[arc])] != DEAD:
                self._current[vertex] = i32(arc)
                return i64(head[arc])
        return NONE

    def _is_live_root(self, vertex: i64) -> bool:
        state = self._state
        if state[vertex] == LINKED:
            return state[i64(self._head[i64(self._current[vertex])])] == DEAD
        return state[vertex] != DEAD

    def _find_root(self, vertex: i64) -> i64:
        root = self._forest.find_root(vertex)
        self.finds += 1
        # Without this, a wrong backend could keep the search going for ever.
        if not self._is_live_root(root):
            raise WrongAnswerError(
                f"backend {self._name!r} is wrong: it gave {root} as the root of {vertex}, but "
                f"{root} is not a root; `usf-lab check` will find a short example"
            )
        return root
