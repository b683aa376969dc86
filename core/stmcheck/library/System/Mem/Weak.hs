module System.Mem.Weak (Weak, deRefWeak) where

import Model.Concurrent
