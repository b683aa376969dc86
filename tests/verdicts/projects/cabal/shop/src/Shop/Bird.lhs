Prose may say anything: atomically (writeTVar level (-1)).

> module Shop.Bird where
> import Control.Concurrent.STM
> import Shop.Rules ()
> import Types.Stock

> clear :: Stock -> IO ()
> clear s = atomically (writeTVar (level s) 0) -- expect: violated
