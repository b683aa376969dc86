-- The clocks of io-classes.
module Model.Clock where

import Model.Base
import Model.Prim
import Model.Time (DiffTime, UTCTime)

infixr 9 `addTime`

newtype Time = Time DiffTime deriving (Eq, Ord)

class Monad m => MonadMonotonicTime m
class Monad m => MonadTime m

getMonotonicTime :: MonadMonotonicTime m => m Time
getMonotonicTime = liftIO primAny

getCurrentTime :: MonadTime m => m UTCTime
getCurrentTime = liftIO primAny

diffTime :: Time -> Time -> DiffTime
diffTime (Time later) (Time earlier) = later - earlier

addTime :: DiffTime -> Time -> Time
addTime duration (Time start) = Time (duration + start)
