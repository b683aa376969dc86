-- Debug.Trace. A message is evaluated, so it can crash, and has no other effect.
module Model.Debug where

import Model.Base
import Model.Prim

trace :: String -> a -> a
trace message x = primDefined message `seq` x

traceId :: String -> String
traceId message = trace message message

traceShow :: Show a => a -> b -> b
traceShow shown x = trace (show shown) x

traceShowId :: Show a => a -> a
traceShowId x = traceShow x x

traceM :: Applicative f => String -> f ()
traceM message = trace message (pure ())

traceShowM :: (Show a, Applicative f) => a -> f ()
traceShowM shown = traceM (show shown)

traceIO, traceEventIO, traceMarkerIO :: String -> IO ()
