module Control.Tracer (Tracer(..), traceWith, nullTracer) where

import Model.Tracer
