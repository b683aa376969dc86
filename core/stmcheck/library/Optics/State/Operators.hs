module Optics.State.Operators ((%=), (.=), (?=), (<%=), (<<%=), (<<.=)) where

import Model.Lens
