package tlacover.label;

import java.util.BitSet;
import tla2sany.semantic.ExprOrOpArgNode;
import tla2sany.semantic.LevelConstants;
import tla2sany.semantic.OpDefNode;
import tlacover.reach.Reach;
import tlacover.reach.Reached;
import tlc2.util.Context;

/**
 * Finds the arguments that a second evaluation, for the label, might give another value. Such an
 * argument is evaluated once, on entry to its action, for the step and the label alike.
 */
final class Arguments {
  private final NamingRule rule;
  private final Reach reach;
  private final BitSet unrepeatable = new BitSet();
  private final BitSet primed = new BitSet();
  private String refusal;

  Arguments(NamingRule rule, Reach reach) {
    this.rule = rule;
    this.reach = reach;
  }

  void read(
      Signature action, OpDefNode definition, int position, ExprOrOpArgNode argument, Context context) {
    Reached reached = reach.from(argument, context);
    if (!reached.mayVary()) {
      return;
    }
    unrepeatable.set(argument.myUID);
    // The next state is not known on entry, and SANY bounds the level of a parameter that gets a prime.
    if (rule.hasPrime(argument, context) || definition.getMaxLevel(position) < LevelConstants.ActionLevel) {
      primed.set(argument.myUID);
      if (!reached.random().isEmpty()) {
        refusal = "the argument of " + action.name + " at " + argument.getLocation() + " uses "
            + String.join(", ", reached.random()) + " and the next state, so the label could differ"
            + " from what the step did. Bind the value with \\E, and pass that.";
      }
    }
  }

  boolean isFixedOnEntry(ExprOrOpArgNode argument) {
    return unrepeatable.get(argument.myUID) && !primed.get(argument.myUID);
  }

  String refusal() {
    return refusal;
  }
}
