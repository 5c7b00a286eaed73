------------------------------ MODULE BagsExt ------------------------------
(* Stands in for the Community Module, with only what etcd's spec uses.    *)
LOCAL INSTANCE Bags
LOCAL INSTANCE Naturals

BagAdd(bag, element) == bag (+) SetToBag({element})

\* op takes the result so far, and then one copy of an element.
FoldBag(op(_, _), base, bag) ==
    LET RECURSIVE Fold(_, _)
        Fold(result, rest) ==
            IF rest = EmptyBag THEN result
            ELSE LET element == CHOOSE e \in DOMAIN rest : TRUE
                 IN  Fold(op(result, element), rest (-) SetToBag({element}))
    IN  Fold(base, bag)
=============================================================================
