module Safe
  ( headMay, lastMay, tailMay, initMay, minimumMay, maximumMay, headDef, lastDef, tailSafe, initSafe
  , atMay
  ) where

import Model.Extras
