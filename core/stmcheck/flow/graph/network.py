"""Moves parcels within one summary."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from stmcheck.flow.graph.parcels import Parcel, Variable, action_on
from stmcheck.flow.graph.summary import (
    GENERIC,
    RESULT,
    Edge,
    FieldKey,
    Move,
    Shape,
    Sink,
    Summary,
    Use,
    in_port,
    out_port,
)

# The fields with a guarded variable, each with the outermost field within it that holds that.
Owned = frozenset[tuple[FieldKey, FieldKey | None]]


class Reached(NamedTuple):
    """Where a parcel gets to without leaving the declaration."""

    uses: dict[tuple[int, Use, Variable], None]  # each with its site
    calls: list[tuple[int, int, Parcel]]  # the call, and the position in it
    exits: list[tuple[int, Parcel]]
    stores: list[tuple[FieldKey, Parcel]]  # in the fields that are told apart
    loads: list[tuple[Edge, Parcel]]  # from those
    steps: int


class Network:
    """It remembers its answers, so a declaration that is not edited costs little the next time."""

    def __init__(self, summary: Summary) -> None:
        self.summary = summary
        self.on_fields = [edge for edge in summary.edges if edge.field >= 0]
        self.entries = frozenset([*map(out_port, summary.parameters), in_port(summary.result)])
        self._edges: defaultdict[int, list[Edge]] = defaultdict(list)
        self._sinks: defaultdict[int, list[Sink]] = defaultdict(list)
        self._calls: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._exits = {in_port(node): n for n, node in enumerate(summary.parameters)}
        self._exits[out_port(summary.result)] = RESULT
        self._deliveries: dict[tuple[int, int, Parcel], tuple[int, Parcel] | None] = {}
        self._reached: dict[tuple[int, Parcel, Owned], Reached] = {}
        for edge in summary.edges:
            self._edges[edge.source].append(edge)
        for sink in summary.sinks:
            self._sinks[sink.port].append(sink)
        for index, call in enumerate(summary.calls):
            for position, slot in enumerate(call.slots[:RESULT]):
                self._calls[out_port(slot.node)].append((index, position))
            self._calls[in_port(call.slots[RESULT].node)].append((index, RESULT))

    def entry_ports(self, position: int, slots: int) -> list[int]:
        """An instance may have more parameters than its method."""
        parameters = self.summary.parameters
        if position != RESULT and position < len(parameters):
            return [out_port(parameters[position])]
        return [in_port(self.summary.result), *map(out_port, parameters[slots - 1 :])]

    def exit_ports(self, position: int, slots: int) -> list[int]:
        """Those by which a parcel gets to that position of a call."""
        return [port ^ 1 for port in self.entry_ports(position, slots)]

    def suppliers(self, ports: Iterable[int]) -> Iterator[tuple[int, int, Shape]]:
        """The calls that may deliver at these ports, each with the position and what fits it."""
        for port in ports:
            for index, position in self._calls.get(port ^ 1, ()):
                slot = self.summary.calls[index].slots[position]
                yield index, position, self.summary.shapes[slot.shape]

    def handed(self, index: int, parcel: Parcel) -> Parcel:
        """A parcel as the callee of a call has it."""
        is_generic = parcel.fits(self.summary.shapes[self.summary.calls[index].generic])
        return parcel._replace(is_generic=is_generic) if is_generic != parcel.is_generic else parcel

    def delivery(self, index: int, position: int, parcel: Parcel) -> tuple[int, Parcel] | None:
        """Where and how a callee's parcel arrives; None if the types of this call rule it out."""
        if (key := (index, position, parcel)) not in self._deliveries:
            self._deliveries[key] = self._delivery(*key)
        return self._deliveries[key]

    def _delivery(self, index: int, position: int, parcel: Parcel) -> tuple[int, Parcel] | None:
        call = self.summary.calls[index]
        is_result = position == RESULT or position >= len(call.slots) - 1
        node, shape = call.slots[RESULT if is_result else position]
        may_stay_generic = GENERIC in self.summary.shapes[call.generic]
        is_generic = may_stay_generic and (parcel.is_generic or call.is_method)
        parcel = parcel._replace(is_generic=is_generic)
        if not parcel.fits(self.summary.shapes[shape]):
            return None
        return out_port(node) if is_result else in_port(node), parcel

    def reached(self, port: int, parcel: Parcel, owned: Owned) -> Reached:
        """A variable that is put in an `owned` field goes no further: it appears anew when used."""
        if (found := self._reached.get((port, parcel, owned))) is None:
            found = self._reached[port, parcel, owned] = self._search(port, parcel, owned)
        return found

    def _search(self, start: int, first: Parcel, owned: Owned) -> Reached:
        uses, calls, exits, stores, loads = [], [], [], [], []
        pending = [(start, first)]
        seen = set(pending)
        while pending:
            port, parcel = pending.pop()
            for sink in self._sinks.get(port, ()):
                if self.fits(parcel, sink.shape) and _is_used(parcel, sink.use):
                    uses.append((sink.site, sink.use, parcel.variable))
            calls += [(n, at, self.handed(n, parcel)) for n, at in self._calls.get(port, ())]
            if port in self._exits:
                exits.append((self._exits[port], parcel))
            for edge in self._edges.get(port, ()):
                field = self.summary.fields[edge.field] if edge.field >= 0 else None
                if field and edge.move is Move.LOAD and parcel.holder == field.key:
                    loads += [(edge, parcel)] * (not parcel.is_ambient)
                for moved in self._moved(edge, parcel, owned):
                    if field and moved.holder == field.key and edge.move is Move.STORE:
                        stores.append((field.key, parcel))
                    if (edge.target, moved) not in seen:
                        seen.add((edge.target, moved))
                        pending.append((edge.target, moved))
        return Reached(dict.fromkeys(uses), calls, exits, stores, loads, len(seen))

    def fits(self, parcel: Parcel, shape: int) -> bool:
        return shape < 0 or parcel.fits(self.summary.shapes[shape])

    def _moved(self, edge: Edge, parcel: Parcel, owned: Owned) -> Iterator[Parcel]:
        match edge.move:
            case Move.PASS:
                moved = [parcel]
            case Move.STORE:
                field = self.summary.fields[edge.field]
                is_checked = field.is_plain and field.key.constructor == parcel.variable.adopter
                is_owned = is_checked or (field.key, parcel.holder) in owned
                if (is_owned and not parcel.is_action) or parcel.is_ambient:
                    return
                moved = [parcel] * field.is_open
                if (
                    field.is_told_apart
                    and self.fits(parcel, edge.shape)
                    and not parcel.is_given_back
                ):
                    yield Parcel(parcel.variable, field.key)
            case Move.LOAD:
                moved = [parcel] * self.summary.fields[edge.field].is_open
            case Move.ACT:
                if not parcel.is_ambient and self.fits(parcel, edge.shape):
                    yield action_on(parcel.variable.origin)
                return
            case Move.RUN:
                moved = [parcel] * (not parcel.is_action)
            case Move.GIVE_BACK:
                is_a_variable = not parcel.is_action and not parcel.variable.is_doubtful
                moved = [parcel._replace(is_given_back=True)] * is_a_variable
            case Move.SET_ENVIRONMENT:
                moved = [parcel._replace(is_ambient=True)]
            case Move.ASK:
                moved = [parcel._replace(is_ambient=False)]
        yield from (each for each in moved if self.fits(each, edge.shape))

    def origins(self, port: int, parcel: Parcel, holders: Shape) -> tuple[list[int], Shape]:
        """The ports from which a variable like this one may have come, that one included.

        `holders` has the types out of which it is taken later. Those met on the way are added.
        """
        found, opened = [port], set(holders)
        seen = {port}
        for target in found:
            for edge in self._into.get(target, ()):
                field = self.summary.fields[edge.field] if edge.field >= 0 else None
                carries = self.fits(parcel, edge.shape) or holders & self.summary.shapes[edge.shape]
                if carries and field and field.is_told_apart and edge.move is Move.LOAD:
                    opened.add(field.key.type_name)
                if carries and edge.move is not Move.ACT and edge.source not in seen:
                    seen.add(edge.source)
                    found.append(edge.source)
        if opened != holders:
            return self.origins(port, parcel, frozenset(opened))
        return found, holders

    @cached_property
    def _into(self) -> dict[int, list[Edge]]:
        found = defaultdict(list)
        for edge in self.summary.edges:
            found[edge.target].append(edge)
        return found


def _is_used(parcel: Parcel, use: Use) -> bool:
    if use is Use.KEEP:
        return not parcel.is_ambient
    if use is Use.OPAQUE_ACTION:
        return parcel.is_bare and parcel.variable.is_doubtful
    return parcel.is_bare and parcel.is_action == (use is Use.RUN)
