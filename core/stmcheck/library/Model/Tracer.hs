-- contra-tracer. A tracer is the action that it runs on each message.
module Model.Tracer where

import Model.Base

newtype Tracer m a = Tracer (a -> m ())

traceWith :: Monad m => Tracer m a -> a -> m ()
traceWith (Tracer emit) message = emit message

nullTracer :: Monad m => Tracer m a
nullTracer = Tracer (\_ -> return ())
