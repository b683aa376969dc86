"""The extensions that have been looked at. docs/supported-haskell.md says what becomes of each."""

from collections.abc import Set
from functools import cache

# Their syntax is read, or is reported where it stands as not understood.
_SYNTAX = """
    Arrows BangPatterns BinaryLiterals BlockArguments CPP DefaultSignatures DeriveAnyClass
    DeriveDataTypeable DeriveFoldable DeriveFunctor DeriveGeneric DeriveLift DeriveTraversable
    DerivingStrategies DerivingVia DisambiguateRecordFields DoAndIfThenElse DoRec
    DuplicateRecordFields EmptyCase EmptyDataDecls EmptyDataDeriving ExistentialQuantification
    ExplicitForAll ExplicitLevelImports ExplicitNamespaces ExtendedLiterals FieldSelectors
    FunctionalDependencies GADTs GADTSyntax GeneralisedNewtypeDeriving GeneralizedNewtypeDeriving
    HexFloatLiterals ImplicitParams ImportQualifiedPost InstanceSigs LambdaCase ListTuplePuns
    MagicHash MonadComprehensions MultilineStrings MultiWayIf NamedFieldPuns
    NondecreasingIndentation NPlusKPatterns NumDecimals NumericUnderscores OrPatterns
    OverloadedLabels OverloadedRecordDot OverloadedRecordUpdate PackageImports ParallelListComp
    PatternGuards PatternSignatures PatternSynonyms PostfixOperators QualifiedDo QuasiQuotes
    RecordPuns RecordWildCards RecursiveDo RequiredTypeArguments StandaloneDeriving StaticPointers
    TemplateHaskell TemplateHaskellQuotes TraditionalRecordSyntax TransformListComp TupleSections
    TypeAbstractions TypeApplications UnboxedSums UnboxedTuples UnicodeSyntax ViewPatterns
"""
# They change the meaning of plain code, and that is modelled.
_MEANING = """
    ApplicativeDo ExtendedDefaultRules GHC2021 GHC2024 Haskell2010 Haskell98 ImplicitPrelude
    IncoherentInstances LexicalNegation MonoLocalBinds MonomorphismRestriction NamedDefaults
    NegativeLiterals OverlappingInstances OverloadedLists OverloadedStrings ScopedTypeVariables
    Strict StrictData
"""
# They decide only which programs GHC accepts, or concern foreign calls, which are opaque.
_TYPES = """
    AllowAmbiguousTypes AutoDeriveTypeable CApiFFI ConstrainedClassMethods ConstraintKinds CUSKs
    DataKinds DatatypeContexts DeepSubsumption FlexibleContexts FlexibleInstances
    ForeignFunctionInterface GHCForeignImportPrim ImplicitStagePersistence ImpredicativeTypes
    InterruptibleFFI JavaScriptFFI KindSignatures LiberalTypeSynonyms LinearTypes
    MonadFailDesugaring MonoPatBinds MultiParamTypeClasses NamedWildCards NullaryTypeClasses
    PartialTypeSignatures PolyKinds PolymorphicComponents QuantifiedConstraints Rank2Types
    RankNTypes RelaxedLayout RelaxedPolyRec RoleAnnotations Safe StandaloneKindSignatures
    StarIsType Trustworthy TypeData TypeFamilies TypeFamilyDependencies TypeInType TypeOperators
    TypeSynonymInstances UndecidableInstances UndecidableSuperClasses UnliftedFFITypes
    UnliftedNewtypes Unsafe
"""
_KNOWN = frozenset(f"{_SYNTAX} {_MEANING} {_TYPES}".split())
_IMPLY_MONO_LOCAL_BINDS = ("GADTs", "GHC2024", "TypeFamilies", "TypeFamilyDependencies")


@cache
def unread_dialect(extensions: frozenset[str]) -> str | None:
    """A noun phrase for code that may not mean what it seems to, as under RebindableSyntax."""
    others = (
        each for each in extensions - _KNOWN if not (each[:2] == "No" and each[2:3].isupper())
    )
    return next((f"code under {each}" for each in sorted(others)), None)


def has_mono_local_binds(extensions: Set[str]) -> bool:
    is_asked = not extensions.isdisjoint(("MonoLocalBinds", *_IMPLY_MONO_LOCAL_BINDS))
    return is_asked and "NoMonoLocalBinds" not in extensions
