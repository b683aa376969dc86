module Control.Lens.TH (makeLenses, makeLensesFor, makeClassy, makeFields, makePrisms) where

import Model.Lens
