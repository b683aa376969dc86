"""The words and forms of the annotation language."""

from stmcheck.features.complete.answers import Meaning, NameKind


def _word(name: str, prose: str, code: str = "") -> Meaning:
    return Meaning(name, NameKind.KEYWORD, code, prose)


def _form(name: str, template: str, prose: str) -> Meaning:
    return Meaning(name, NameKind.FORM, prose=prose, template=template)


KEYWORDS = (
    _word("invariant", "What must be true of some variables between transactions."),
    _word("contract", "What a function requires and what it promises. It is checked."),
    _word("assume", "A contract that is taken on trust, and not checked."),
    _word("ignore", "Accepts the findings in the next statement or declaration. Give a reason."),
)
IN = _word("in", "The invariant is about the parameters and variables of one function.")
IMPLIES = _word("==>", "If the left side is true, so is the right.", "Bool -> Bool -> Bool")
STATE_WORDS = (
    _word("old", "The value that an expression had when the transaction began.", "old :: a -> a"),
    _word(
        "distinct",
        "Two different variables, or two records with no variable in common.",
        "distinct :: a -> a -> Bool",
    ),
)
CONTRACT_WORDS = (
    _word("Ok", "Any value that does not crash."),
    _word("Any", "Anything, even a crash."),
)
TVAR = _word("TVar", "Names the contents of a variable before and after.", "TVar[before, after]")

ANNOTATION_FORMS = (
    _form(
        "invariant Constructor{..} | condition",
        "invariant ${1:Constructor}{..} | ${2:condition}",
        "An invariant on every value of a constructor.",
    ),
    _form(
        "invariant in function | condition",
        "invariant in ${1:function} | ${2:condition}",
        "An invariant on the variables of one function.",
    ),
    _form(
        "invariant condition", "invariant ${1:condition}", "An invariant on top-level variables."
    ),
    _form(
        "contract function :: {x | requires} -> {r | promises}",
        r"contract ${1:function} :: {${2:x} | ${3:requires}\} -> {${4:r} | ${5:promises}\}",
        "A condition on the argument, and one on the result.",
    ),
    _form(
        "contract function :: TVar[t,t'] -> | before <> after | Any",
        "contract ${1:function} :: TVar[t,t'] -> | ${2:before} <> ${3:after} | ${4:Any}",
        "How an STM action changes a variable that it is given.",
    ),
    _form(
        "assume function :: Ok -> {r | promises}",
        r"assume ${1:function} :: ${2:Ok} -> {${3:r} | ${4:promises}\}",
        "A promise that is taken on trust.",
    ),
    _form("ignore reason", "ignore ${1:reason}", "Accepts the findings in the code that follows."),
)
CONTRACT_FORMS = (
    _form("{x | condition}", r"{${1:x} | ${2:condition}\}", "A value that meets a condition."),
    _form("TVar[t,t']", "TVar[${1:t},${1:t}']", TVAR.prose),
    _form(
        "| before <> after | result",
        "| ${1:before} <> ${2:after} | ${3:Any}",
        "An STM action: the state before, the state after, and the result.",
    ),
    _form(
        "|| {v | before} <> {v' | after} || result",
        r"|| {${1:v} | ${2:before}\} <> {${1:v}' | ${3:after}\} || ${4:Any}",
        "An STM action on top-level variables.",
    ),
)
