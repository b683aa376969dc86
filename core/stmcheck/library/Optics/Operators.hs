module Optics.Operators ((^.), (^..), (^?), (%~), (.~), (?~)) where

import Model.Lens
