"""From a scan to all that `untangle` tells: the crashes, the cut, its cures and the patch."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from fasref.core._cuts import find_cycle
from fasref.core._digraph import Digraph, id_array, mask_of
from fasref.core._options import Report

from ._crashes import Crash, crashes_of
from ._cures import Cures
from ._easiest import Plan, easiest, homes_of
from ._fewest import Statements
from ._files import Files
from ._patch import hunks_of
from ._program import Program
from ._replay import Replay
from ._safety import Safety
from ._scan import Scan, Scope
from ._statements import source_of


class Advice(NamedTuple):
    """Plain data, so that it can be cached. `cures` has each cut arc's kind and reason."""

    cut: list[int]
    order: list[int]
    cost: float
    lower_bound: float
    optimal: bool
    cures: list[tuple[str, str]]
    sources: list[str]
    crashes: list[Crash]
    # The statements to edit, and those to cure by hand, if the work is least. Unless that was
    # asked for, no patch has been replayed, and some more may turn out to need a hand.
    easiest: tuple[int, int]
    # For each file that the patch changes, its diff without the header, a character for each byte.
    hunks: dict[str, str]


class Advisor:
    def __init__(self, found: Scan, scope: Scope, files: Files, statements: Statements) -> None:
        self.found, self.files, self.statements = found, files, statements
        self.program, replay = Program(found.modules, files), Replay()
        sources = {name: self.program.source_of(file) for file, name in found.names.items()}
        self.entries = {
            name: s for name, s in sources.items() if s and not s.name.endswith("__main__")
        }
        self.crashes = crashes_of(self.entries, replay, found.shown)
        self.cures = Cures(found, scope, self.program, replay)

    def advice(self, is_easiest: bool, report: Report) -> Advice:
        report(1, 4)
        plan, hunks = easiest(self.statements, self.cures, self.found.node_of), dict[str, str]()
        report(2, 4)
        if is_easiest:
            plan, hunks = self._safest(plan)
        number = self.statements.number
        by_hand = {number[arc] for arc, cure in plan.cures.items() if cure.kind == "manual"}
        counts = len({*number[list(plan.cures)]} - by_hand), len(by_hand)
        cut, cures = plan if is_easiest else self._fewest()
        return Advice(
            cut.arcs.tolist(),
            cut.order.tolist(),
            float(cut.cost),
            float(cut.lower_bound),
            bool(cut.optimal),
            [(cure.kind, cure.reason) for cure in cures.values()],
            [*map(self.source_line, cures)],
            self.crashes,
            counts,
            hunks,
        )

    def _safest(self, plan: Plan) -> tuple[Plan, dict[str, str]]:
        safety = None
        sources = map(self.cures.source, np.flatnonzero(self.statements.on_cycles).tolist())
        tangled = {source for source in sources if source}
        while edits := {arc: cure for arc, cure in plan.cures.items() if cure.kind != "manual"}:
            safety = safety or Safety(self.cures, self.entries.values(), tangled)
            if not (unsafe := safety.unsafe(edits)):
                contents = sorted(safety.contents(edits).items())
                return plan, {
                    file: hunks_of(self.files.content_of(file), new) for file, new in contents
                }
            for arc, reason in unsafe.items():
                self.cures.forbid(arc, edits[arc], reason)
            plan = easiest(self.statements, self.cures, self.found.node_of)
        return plan, {}

    def _fewest(self) -> Plan:
        """The easiest cut of the fewest statements. Imports are looked at as in `easiest`."""
        statements, cures = self.statements, self.cures
        cut = fewest = statements.fewest()
        while fewest.optimal and len(cut.arcs):
            work = np.ones(len(statements.number))
            for arc, cure in cures.removals.items():
                work[arc] = 1 if self._leaves_the_tangle(arc) else cure.work
            cut = statements.as_few(fewest, work)
            if not [cures.removal(arc) for arc in cut.arcs.tolist() if arc not in cures.removals]:
                break
        rest = statements.arcs.with_arcs(~mask_of(cut.arcs, len(statements.number)))
        chosen = {}
        for arc in cut.arcs.tolist():
            chosen[arc] = cures.removal(arc)
            if chosen[arc].work > 1 and (redirect := cures.redirect(arc)):
                homes = homes_of(redirect, statements, self.found.node_of, arc)
                tails = np.append(rest.tails, [statements.arcs.tails[arc]] * len(homes))
                more = Digraph(
                    rest.node_count, id_array(tails), id_array(np.append(rest.heads, homes))
                )
                if not len(find_cycle(statements.kernels, more)):
                    chosen[arc], rest = redirect, more
        return Plan(cut, chosen)

    def _leaves_the_tangle(self, arc: int) -> bool:
        """Whether a redirect is sure to close no cycle."""
        if not (redirect := self.cures.redirect(arc)):
            return False
        component, homes = (
            self.statements.component,
            homes_of(redirect, self.statements, self.found.node_of, arc),
        )
        return component[self.statements.arcs.tails[arc]] not in component[homes]

    def source_line(self, arc: int) -> str:
        """The statement as it is written, on one line."""
        own = self.found.imports[arc]
        rest = "\n".join(
            source_of(self.files.content_of(own.path)).split("\n")[own.line - 1 :][:200]
        )
        found = re.match(r"[^(#\n]*\((?:#.*|[^)])*\)|(?:\\\n|.)*", rest)
        return " ".join(re.sub(r"#.*|\\", "", found[0] if found else "").split())
