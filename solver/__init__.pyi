from .base.errors import (
    InputError as InputError,
    InputWarning as InputWarning,
    InternalError as InternalError,
    LimitError as LimitError,
    UndecidedError as UndecidedError,
    UreError as UreError,
)
from .batches.exporting import encode_all as encode_all
from .batches.running import batch as batch
from .decide.api import encode as encode, explain as explain
from .decide.result import Result as Result
from .decide.routing.classification import Explanation as Explanation
from .expr.derivation import Derivation as Derivation
from .expr.grammars import NOTHING as NOTHING
from .expr.nodes import EMPTY as EMPTY, Expr as Expr, symbol as symbol
from .expr.parser import parse as parse, parse_word as parse_word
from .expr.word import Word as Word
from .languages.api import (
    count as count,
    difference as difference,
    intersection as intersection,
    linear_sets as linear_sets,
    nearest as nearest,
    simplify as simplify,
    to_z3 as to_z3,
    where as where,
    words as words,
)
from .languages.building import from_automaton as from_automaton, from_linear_sets as from_linear_sets
from .languages.repairing import Repair as Repair
from .proofs.api import check as check, equiv as equiv, member as member, overlap as overlap, subset as subset
from .schema.analysis.explain import SchemaExplanation as SchemaExplanation
from .schema.api import (
    arrange as arrange,
    parse_schema as parse_schema,
    read_schema as read_schema,
    schema_convert as schema_convert,
    schema_diff as schema_diff,
    schema_equiv as schema_equiv,
    schema_explain as schema_explain,
    schema_graph as schema_graph,
    schema_infer as schema_infer,
    schema_sample as schema_sample,
    schema_sat as schema_sat,
    schema_subset as schema_subset,
    validate as validate,
)
from .schema.instances.reordering.documents import Arrangement as Arrangement
from .schema.instances.sampling.documents import Samples as Samples
from .schema.model.schema import Schema as Schema
from .twig.api import (
    query_equiv as query_equiv,
    query_implied as query_implied,
    query_match as query_match,
    query_minimize as query_minimize,
    query_sat as query_sat,
    query_subset as query_subset,
)
from .twig.lint.api import query_lint as query_lint
from .twig.minimization import Minimization as Minimization
from .twig.parser import parse_query as parse_query
from .twig.query import Query as Query
