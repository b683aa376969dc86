module Control.Lens.Setter
  ( Setter, Setter', ASetter, ASetter', sets, mapped, over, set, assign, modifying, (%~), (.~), (?~)
  , (+~), (-~), (*~), (<>~), (&&~), (||~), (%=), (.=), (?=), (+=), (-=), (*=), (<>=)
  ) where

import Model.Lens
