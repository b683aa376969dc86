module Data.Function (id, const, (.), flip, ($), (&), on, fix) where

import Model.Base
import Model.Data
