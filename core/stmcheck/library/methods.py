"""The methods of real classes that the models define as plain functions, for `C(..)` in imports."""

_VARIABLES = ("TVar", "TMVar", "TQueue", "TBQueue", "TChan")

_METHODS = {
    "Model.Base.Foldable": """
        fold foldMap' foldr' foldl foldl' foldr1 foldl1 null length elem maximum minimum sum product
    """,
    "Model.Base.Alternative": "some many",
    "Model.Base.Semigroup": "sconcat stimes",
    "Model.Base.Monoid": "mappend mconcat",
    "Model.Classes.MonadSTM": """
        retry orElse check newTVar newTVarIO readTVar readTVarIO writeTVar modifyTVar modifyTVar'
        stateTVar swapTVar newTMVar newTMVarIO newEmptyTMVar newEmptyTMVarIO takeTMVar tryTakeTMVar
        putTMVar tryPutTMVar readTMVar tryReadTMVar swapTMVar writeTMVar isEmptyTMVar
        newTQueue newTQueueIO readTQueue tryReadTQueue peekTQueue tryPeekTQueue flushTQueue
        writeTQueue isEmptyTQueue unGetTQueue
        newTBQueue newTBQueueIO readTBQueue tryReadTBQueue peekTBQueue tryPeekTBQueue flushTBQueue
        writeTBQueue lengthTBQueue isEmptyTBQueue isFullTBQueue unGetTBQueue
        newTChan newTChanIO newBroadcastTChan newBroadcastTChanIO dupTChan cloneTChan readTChan
        tryReadTChan peekTChan tryPeekTChan writeTChan unGetTChan isEmptyTChan
    """,
    "Model.Classes.MonadLabelledSTM": " ".join(f"label{v} label{v}IO" for v in _VARIABLES),
    "Model.Classes.MonadTraceSTM": " ".join(f"trace{v} trace{v}IO" for v in _VARIABLES),
    "Model.Classes.MonadThrow": "bracket bracket_ finally",
    "Model.Classes.MonadCatch": """
        catchJust try tryJust handle handleJust onException bracketOnError
    """,
    "Model.Classes.MonadMask": "mask mask_ uninterruptibleMask uninterruptibleMask_",
    "Model.Classes.MonadEvaluate": "evaluate",
    "Model.Classes.MonadThread": "myThreadId labelThread",
    "Model.Classes.MonadFork": """
        forkIO forkOn forkIOWithUnmask forkFinally throwTo killThread yield
    """,
    "Model.Classes.MonadAsync": """
        async asyncBound asyncOn asyncWithUnmask asyncThreadId withAsync withAsyncBound
        withAsyncWithUnmask waitSTM pollSTM waitCatchSTM waitEitherSTM wait poll waitCatch cancel
        cancelWith uninterruptibleCancel waitAny waitAnyCatch waitAnyCancel waitAnyCatchCancel
        waitEither waitEitherCancel waitEither_ waitBoth race race_ concurrently concurrently_
    """,
    "Model.Classes.MonadMVar": """
        newMVar newEmptyMVar takeMVar putMVar tryTakeMVar tryPutMVar readMVar tryReadMVar swapMVar
        isEmptyMVar withMVar withMVarMasked modifyMVar modifyMVar_ modifyMVarMasked
        modifyMVarMasked_
    """,
    "Model.Classes.MonadDelay": "threadDelay",
    "Model.Classes.MonadTimer": "registerDelay timeout",
    "Model.Clock.MonadTime": "getCurrentTime",
    "Model.Clock.MonadMonotonicTime": "getMonotonicTime",
}


def plain_methods(qualified_class: str) -> list[str]:
    return _METHODS.get(qualified_class, "").split()
