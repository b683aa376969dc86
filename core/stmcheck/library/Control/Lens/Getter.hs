module Control.Lens.Getter (Getter, Getting, to, (^.), view, views, use, uses) where

import Model.Lens
import Model.Optic
