"""Follows guarded variables through the summaries of a project.

Note [Contexts]
A *parcel* is a guarded variable, or an STM action on one. It appears where a variable is taken out
of its record, named or made, and moves along edges. A declaration is analysed once for the parcels
that arise in it or that its callees give it: its *own context*. It is analysed again for each
parcel that a caller hands it, so that what comes back goes to that caller alone, and for each
instance that it depends on. Only the declarations that a parcel gets to are ever summarised.

Note [Fields]
A parcel that is stored in a field of one of the project's types moves on as "that field of this
value". What has been stored in each field is noted once for the whole project, and comes out
wherever the field is loaded from such a value.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from stmcheck.flow.graph.guarded import Guarded, Record
from stmcheck.flow.graph.network import Network
from stmcheck.flow.graph.parcels import Parcel, Variable, action_on, variable_of
from stmcheck.flow.graph.summary import (
    CELL,
    NO_ATOMS,
    RESULT,
    VIA,
    Call,
    Carried,
    Edge,
    FieldKey,
    Move,
    Shape,
    Use,
    in_port,
    out_port,
)
from stmcheck.ir.program import Root
from stmcheck.limits import Budget
from stmcheck.typecheck.types import unqualified

_STEPS_A_CALL = 5
# A function that asks for one of these can make a value without its constructor.
_ANY_TYPE_MAY_HAVE = (VIA, "Coercible", "Data", "Generic")


class Declaration(NamedTuple):
    path: str
    root: Root


class Code(Protocol):
    """The project, as far as the analysis asks about it."""

    def tick(self) -> None:
        """Called often, so that the analysis can be ended."""

    def network(self, declaration: Declaration) -> Network: ...

    def find(self, home: str, binding: str) -> Declaration | None: ...

    def users(self, home: str, names: Iterable[str]) -> Iterable[Declaration]:
        """At least all that use one of these unqualified names, which that file defines."""

    def implementations(self, home: str, method: str) -> Iterable[Declaration]:
        """Of a method of the project; or, for a type, of the methods of other classes."""

    def derived_apart(self, home: str, type_name: str) -> Iterable[str]:
        """As `Record.derived`, for the declarations that start with `deriving`."""


class Link(NamedTuple):
    """`runs` is false if all that the caller gets from the callee is a variable."""

    call: int
    callee: "Context"
    runs: bool = True


@dataclass(slots=True, eq=False)
class Context:
    """See Note [Contexts]. `given` is None for the own context, else a parcel or some types."""

    declaration: Declaration
    network: Network
    given: Parcel | frozenset[str] | None
    seen: set[tuple[int, Parcel]] = field(default_factory=set)
    uses: dict[tuple[int, Use, Variable], None] = field(default_factory=dict)  # by site
    exits: dict[tuple[int, Parcel], None] = field(default_factory=dict)  # by position
    links: dict[Link, None] = field(default_factory=dict)
    callers: list[tuple["Context", int]] = field(default_factory=list)
    is_needed: bool = False  # it must be walked, even if no parcel gets anywhere
    is_deferred: bool = False  # its callers must go into it
    is_lost: bool = False  # a parcel leaves for code that calls it by a class out of sight


class Reach:
    def __init__(self, code: Code, annotations: Mapping[str, Guarded], budget: Budget) -> None:
        """`annotations` has those of each file."""
        self.contexts: dict[tuple[Declaration, Hashable], Context] = {}
        self._code, self._annotations, self._budget = code, annotations, budget
        self._pending: list[tuple[Context, int, Parcel]] = []
        self._records = [(path, r) for path, each in annotations.items() for r in each.records]
        self._assumed = {c.name for g in annotations.values() for c in g.contracts if c.is_assumed}
        self._contents: defaultdict[tuple[Variable, FieldKey], dict[Parcel, None]] = defaultdict(
            dict
        )
        self._loads: defaultdict[tuple[Variable, FieldKey], list[tuple[Context, Edge]]]
        self._loads = defaultdict(list)
        self._networks: dict[Declaration, Network] = {}
        self._users: dict[Declaration, list[tuple[Declaration, int]]] = {}
        self._traced: dict[tuple[Context, int, Parcel, Shape], bool] = {}
        self._entered: dict[tuple[int, int, Parcel], list[Context]] = {}
        self._adopted: set[tuple[Context, int, Parcel]] = set()
        self._fields: defaultdict[FieldKey, list[tuple[Parcel, Parcel]]] = defaultdict(list)
        for path, record in self._records:
            for key, name, variables in record.fields:
                self._fields[key] += [  # as each comes out of the field, and as it goes in
                    (
                        self._parcel(name, path, each),
                        self._parcel(name, path, each, key.constructor),
                    )
                    for each in variables
                ]
        self._owned = frozenset(
            (key, loaded.holder) for key, pairs in self._fields.items() for loaded, _ in pairs
        )
        self._derived = [
            (path, r, r.derived.union(code.derived_apart(r.home, r.type_name), _ANY_TYPE_MAY_HAVE))
            for path, r in self._records
        ]

    def run(self, candidates: Iterable[Declaration]) -> None:
        """`candidates` may hold a guarded record without naming it. Raises `ExhaustedError`."""
        for _, record in self._records:
            labels = [record.labels[each.key.position] for each in record.fields if record.labels]
            for user in self._code.users(record.home, [unqualified(record.constructor), *labels]):
                self.own(user)
        for path, guarded in self._annotations.items():
            self._seed_named(path, guarded)
        for declaration in candidates:
            self._open(self.own(declaration), None)
        self._drain()
        while waiting := [each for each in self.contexts.values() if self._must_defer(each)]:
            for context in waiting:
                self._defer(context, None)
            self._drain()

    def own(self, declaration: Declaration) -> Context:
        context, is_new = self._context(declaration, None, None)
        if is_new:
            self._seed(context)
        return context

    def _network(self, declaration: Declaration) -> Network:
        if declaration not in self._networks:
            self._networks[declaration] = self._code.network(declaration)
        return self._networks[declaration]

    def _context(
        self, declaration: Declaration, key: Hashable, given: Parcel | frozenset[str] | None
    ) -> tuple[Context, bool]:
        if (found := self.contexts.get((declaration, key))) is not None:
            return found, False
        made = Context(declaration, self._network(declaration), given)
        self.contexts[declaration, key] = made
        return made, True

    # Where parcels appear

    def _parcel(self, name: str, origin: str, carried: Carried, adopter: str = "") -> Parcel:
        parcel = Parcel(variable_of(name, origin, carried, adopter))
        for key in reversed(carried.holder):
            self._store(key, parcel)
            parcel = Parcel(parcel.variable, key)
        return parcel

    def _seed(self, context: Context) -> None:
        summary = context.network.summary
        constructs = any(record.constructor in summary.constructs for _, record in self._records)
        context.is_needed = constructs or summary.is_unread
        for edge in context.network.on_fields:
            key = summary.fields[edge.field].key
            for loaded, adopted in self._fields.get(key, ()):
                if edge.move is Move.LOAD:
                    self._send(context, edge.target, loaded)
                else:
                    self._adopt(context, edge.source, adopted)
        for node, name, carried in summary.watched:
            context.is_needed = True
            parcel = self._parcel(name, context.declaration.path, carried)
            self._trace_back(context, out_port(node), parcel)
        for site in summary.early_commits:
            for path, record in self._records[:1]:
                subject = Variable(unqualified(record.type_name), path, NO_ATOMS)
                context.uses[site, Use.EARLY_COMMIT, subject] = None
        for use in summary.instance_uses:
            for path, record, classes in self._derived:
                is_used = record.type_name in summary.shapes[use.types] and classes & use.classes
                if is_used and (use.makes or record.fields):
                    subject = Variable(unqualified(record.type_name), path, NO_ATOMS)
                    context.uses[use.site, Use.DERIVED, subject] = None

    def _seed_named(self, path: str, guarded: Guarded) -> None:
        for binding in guarded.functions:
            if declaration := self._code.find(path, binding):
                self.own(declaration).is_needed = True
        named = [
            (home, binding, self._parcel(unqualified(binding), path, carried))
            for home, binding, variables in guarded.top_level
            for carried in variables
        ]
        # A precondition on the state depends on the whole transaction around the call.
        named += [
            (c.home, c.name, action_on("")) for c in guarded.contracts if c.home and c.has_state
        ]
        for home, binding, parcel in named:
            if declaration := self._code.find(home, binding):
                context = self.own(declaration)
                self._send(context, out_port(context.network.summary.result), parcel)

    def _adopt(self, context: Context, port: int, parcel: Parcel) -> None:
        """A variable that goes into a guarded field is guarded under all its earlier names too."""
        if (context, port, parcel) not in self._adopted:
            self._adopted.add((context, port, parcel))
            if self._trace_back(context, port, parcel) and not context.declaration.root.exported:
                self._defer(context, parcel)

    def _trace_back(
        self, context: Context, port: int, parcel: Parcel, holders: Shape = NO_ATOMS
    ) -> bool:
        """Sends a parcel from wherever it may have come, and says whether a caller may give it.

        `holders` has the types out of which it is taken on its way.
        """
        key, network = (context, port, parcel, holders), context.network
        if key in self._traced:
            return self._traced[key]
        self._traced[key] = True  # for a recursion
        origins, holders = network.origins(port, parcel, holders)
        self._budget.spend(len(origins))
        for origin in origins:
            self._send(context, origin, parcel)
        is_given = not network.entries.isdisjoint(origins)
        for index, position, shape in network.suppliers(origins):
            if parcel.is_named_in(shape) or holders & shape:
                is_given |= self._trace_into(context, index, position, parcel, holders)
        self._traced[key] = is_given
        return is_given

    def _trace_into(
        self, caller: Context, index: int, position: int, parcel: Parcel, holders: Shape
    ) -> bool:
        """The function that gives out a variable may go on using it."""
        call, is_passed_on = caller.network.summary.calls[index], False
        for target in self._targets(call):
            callee, _ = self._context(target, ("adopted", parcel), parcel)
            self._link(caller, index, callee)
            for port in callee.network.exit_ports(position, len(call.slots)):
                is_passed_on |= self._trace_back(callee, port, parcel, holders)
        ports = _given_by(call) if is_passed_on else []
        return True in [self._trace_back(caller, each, parcel, holders) for each in ports]

    def _open(self, context: Context, holding: frozenset[str] | None) -> None:
        """Code out of sight may get a variable out of a record, as a lens does.

        `holding` has the guarded types that the declaration's type variables stand for.
        """
        summary = context.network.summary
        for opening in summary.openings:
            given, gives = summary.shapes[opening.given], summary.shapes[opening.gives]
            for path, record in self._records:
                if holding is None and record.type_name in gives:
                    context.is_needed = True
                is_given = record.type_name in (given if holding is None else holding)
                if not (is_given or (holding is None and opening.takes_anything)) or (
                    holding is not None and not opening.takes_anything
                ):
                    continue
                if is_given and holding is None and (opening.is_unread or opening.gives_stm):
                    context.is_needed = True
                    if opening.gives_stm and record.fields:
                        self._send(context, out_port(opening.node), action_on(path))
                for parcel in self._parcels(path, record) if CELL in gives else ():
                    if parcel.is_named_in(gives):
                        self._send(context, out_port(opening.node), parcel)
        guarded = frozenset(record.type_name for _, record in self._records if record.fields)
        for index, call in enumerate(summary.calls):
            passed = summary.shapes[call.contains] & guarded
            passed |= holding if holding and call.is_open else frozenset()
            for callee in self._targets(call) if passed and call.has_foreign_class else ():
                inner, is_new = self._context(callee, ("holding", passed), passed)
                self._link(context, index, inner)
                if is_new:
                    self._open(inner, passed)

    def _parcels(self, path: str, record: Record) -> Iterator[Parcel]:
        for guarded in record.fields:
            certain = (each for each in guarded.variables if not each.is_doubtful)
            yield from (self._parcel(guarded.name, path, each) for each in certain)

    # How they move

    def _send(self, context: Context, port: int, parcel: Parcel) -> None:
        if (port, parcel) not in context.seen:
            context.seen.add((port, parcel))
            self._pending.append((context, port, parcel))

    def _drain(self) -> None:
        while self._pending:
            context, port, parcel = self._pending.pop()
            reached = context.network.reached(port, parcel, self._owned)
            self._budget.spend(reached.steps + _STEPS_A_CALL * len(reached.calls))
            self._code.tick()
            context.uses.update(reached.uses)
            for key, stored in reached.stores:
                self._store(key, stored)
            for edge, whole in reached.loads:
                assert whole.holder is not None
                self._loads[whole.variable, whole.holder].append((context, edge))
                for content in self._contents[whole.variable, whole.holder]:
                    self._load(context, edge, content)
            for index, position, handed in reached.calls:
                self._hand(context, index, position, handed)
            for position, leaving in reached.exits:
                self._leave(context, position, leaving)

    def _store(self, key: FieldKey, stored: Parcel) -> None:
        content, place = Parcel(stored.variable, stored.holder), (stored.variable, key)
        if content not in self._contents[place]:
            self._contents[place][content] = None
            for context, edge in self._loads[place]:
                self._load(context, edge, content)

    def _load(self, context: Context, edge: Edge, content: Parcel) -> None:
        """A field of a type variable's type holds whatever was stored."""
        for each in (content, content._replace(is_generic=True)):
            if context.network.fits(each, edge.shape):
                return self._send(context, edge.target, each)
        return None

    def _targets(self, call: Call) -> Iterator[Declaration]:
        if not call.is_method:
            yield from filter(None, [self._code.find(call.home, call.callee)])
            return
        for each in self._code.implementations(call.home, call.callee):
            assert each.root.implements is not None
            if call.is_open or call.is_vague or each.root.implements.types <= call.type_names:
                yield each

    def _hand(self, context: Context, index: int, position: int, parcel: Parcel) -> None:
        call = context.network.summary.calls[index]
        is_trusted = call.gives_stm and call.callee in self._assumed
        callees = [] if is_trusted else self._enter(call, position, parcel)
        if not callees and not call.is_for_a_type:
            use = Use.READ if is_trusted else Use.KEEP
            context.uses[call.site, use, parcel.variable] = None
            if call.gives_stm:
                result = out_port(call.slots[RESULT].node)
                self._send(context, result, action_on(parcel.variable.origin))
        for callee in callees:
            self._link(context, index, callee)

    def _enter(self, call: Call, position: int, parcel: Parcel) -> Sequence[Context]:
        """The contexts in which the targets of a call get a parcel, whoever the caller is."""
        key = id(call), position, parcel  # the networks keep their calls alive
        if (callees := self._entered.get(key)) is None:
            callees = self._entered[key] = []
            for target in self._targets(call):
                callee, _ = self._context(target, (position, len(call.slots), parcel), parcel)
                ports = callee.network.entry_ports(position, len(call.slots))
                for port in sorted(callee.network.entries) if call.is_for_a_type else ports:
                    self._send(callee, port, parcel)
                callees.append(callee)
        return callees

    def _link(self, caller: Context, index: int, callee: Context) -> None:
        if (link := Link(index, callee)) not in caller.links:
            caller.links[link] = None
            callee.callers.append((caller, index))
            for position, parcel in list(callee.exits):
                self._deliver(caller, index, position, parcel)

    def _deliver(self, caller: Context, index: int, position: int, parcel: Parcel) -> None:
        self._budget.spend(1)
        if arrival := caller.network.delivery(index, position, parcel):
            self._send(caller, *arrival)

    def _leave(self, context: Context, position: int, parcel: Parcel) -> None:
        if (position, parcel) in context.exits:
            return
        context.exits[position, parcel] = None
        for caller, index in list(context.callers):
            self._deliver(caller, index, position, parcel)
        if context.given is not None or parcel.is_given_back:
            return
        implements = context.declaration.root.implements
        if implements and implements.method is None:
            context.is_lost |= not parcel.is_action
            return
        is_trusted = context.declaration.root.binding in self._assumed
        needs = implements.types if implements else frozenset()
        for caller, index in self._callers(context.declaration, needs):
            if caller.network.delivery(index, position, parcel):
                caller.links[Link(index, context, parcel.is_action and not is_trusted)] = None
                self._deliver(caller, index, position, parcel)

    def _calls_of(self, declaration: Declaration) -> Sequence[tuple[Declaration, int]]:
        if declaration not in self._users:
            root = declaration.root
            name = root.implements.method if root.implements else root.binding
            home = root.implements.home if root.implements else declaration.path
            self._users[declaration] = [
                (user, index)
                for user in self._code.users(home, [root.name])
                for index, call in enumerate(self._network(user).summary.calls)
                if call.callee == name and call.home == home
            ]
        return self._users[declaration]

    def _callers(
        self, declaration: Declaration, needs: frozenset[str]
    ) -> Iterator[tuple[Context, int]]:
        """The contexts of the calls that use the declaration at types with all these names."""
        for user, index in self._calls_of(declaration):
            call = self._network(user).summary.calls[index]
            if needs <= call.type_names or call.is_vague:
                yield self.own(user), index
            elif call.is_open:
                yield self._at_types(user, needs - call.type_names), index

    def _at_types(self, declaration: Declaration, needs: frozenset[str]) -> Context:
        """A polymorphic function, as it is when its callers pick an instance."""
        context, is_new = self._context(declaration, needs, needs)
        if is_new:
            implements = declaration.root.implements
            if implements and implements.method is None:
                return self.own(declaration)
            for caller, index in self._callers(declaration, needs):
                self._link(caller, index, context)
        return context

    # Lenses and private functions, which cannot be checked without their arguments

    def _must_defer(self, context: Context) -> bool:
        root, summary = context.declaration.root, context.network.summary
        has_callers_in_sight = not root.implements or root.implements.method is not None
        return (
            context.given is None
            and not context.is_deferred
            and (
                (summary.takes_stm and (root.is_step or not root.exported))
                or (summary.is_optic and has_callers_in_sight)
            )
            and bool(context.uses or context.links or context.is_needed)
        )

    def _defer(self, context: Context, adopted: Parcel | None) -> None:
        context.is_deferred = True
        for caller, index in self._callers(context.declaration, frozenset()):
            caller.links[Link(index, context)] = None
            caller.is_needed = True
            if adopted:
                for port in _given_by(caller.network.summary.calls[index]):
                    self._adopt(caller, port, adopted)


def _given_by(call: Call) -> list[int]:
    """The caller's ports from which something goes to the callee."""
    return [
        *(out_port(each.node) for each in call.slots[:RESULT]),
        in_port(call.slots[RESULT].node),
    ]
