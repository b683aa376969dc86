\section{Releasing}
\begin{code}
module Shop.Latex where
import Control.Concurrent.STM
import Shop.Rules ()
import Types.Stock

release :: Stock -> IO ()
release s = atomically (writeTVar (reserved s) 0) -- expect: proved
\end{code}
