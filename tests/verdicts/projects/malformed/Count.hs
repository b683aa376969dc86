module Count where -- expect: warns syntax

{- STM contract one :: {r | r > 0} -}
one :: Int
one = 1 -- expect one: proved
