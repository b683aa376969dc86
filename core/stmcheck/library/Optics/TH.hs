module Optics.TH
  ( makeLenses, makeLensesFor, makeClassy, makeFields, makePrisms, makeFieldLabels
  , makeFieldLabelsNoPrefix
  ) where

import Model.Lens
