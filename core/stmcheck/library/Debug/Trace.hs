module Debug.Trace
  ( trace, traceId, traceShow, traceShowId, traceM, traceShowM, traceIO, traceEventIO, traceMarkerIO
  ) where

import Model.Debug
