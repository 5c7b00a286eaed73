--------------------------- MODULE FiniteSetsExt ---------------------------
(* Stands in for the Community Module, with only what etcd's spec uses.    *)
LOCAL INSTANCE Naturals

Max(numbers) == CHOOSE greatest \in numbers : \A n \in numbers : n <= greatest
Min(numbers) == CHOOSE least \in numbers : \A n \in numbers : least <= n
=============================================================================
