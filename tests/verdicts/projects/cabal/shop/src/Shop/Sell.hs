module Shop.Sell (add, dozen, grouped, hiddenName, sell, dotted, renamed) where

import Control.Concurrent.STM
import Inventory (Order (..), Stock (..), (-.))
import Shop.Rules ()
import Types.Stock

#define BUMP(v, n) modifyTVar' (v) (+ (n))

data Shop = Shop {stock :: Stock, size :: Int}
data Van = Van {size :: Int}

floorOf :: Int
floorOf = 0

add, sell, grouped, hiddenName :: Stock -> STM ()
add s = BUMP(level s, STEP) -- expect add: proved
sell s = BUMP(level s, -STEP) -- expect sell: violated invariant-broken
grouped s = BUMP(level s, 1 -. 2 -. 1) -- expect grouped: proved
hiddenName s = writeTVar (reserved s) floorOf -- expect hiddenName: proved

dozen :: Stock -> Order -> STM ()
dozen s order@(Order n) = case order of -- expect dozen: proved
  Dozen -> BUMP(level s, n)
  _ -> pure ()

dotted :: Shop -> Van -> STM ()
dotted shop van = BUMP(shop.stock.level, abs (van.size + (.size) shop)) -- expect dotted: proved

renamed :: Stock -> Van -> STM ()
renamed s van = BUMP(level s, ((van :: Van) {size = 3}).size) -- expect renamed: proved
