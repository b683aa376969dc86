module Lens.Micro.TH (makeLenses, makeLensesFor, makeClassy, makeFields) where

import Model.Lens
