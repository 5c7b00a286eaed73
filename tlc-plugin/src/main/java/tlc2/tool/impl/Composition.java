package tlc2.tool.impl;

import java.util.Arrays;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.OpDeclNode;
import tla2sany.semantic.SemanticNode;
import tlc2.tool.Action;
import tlc2.tool.TLCState;
import tlc2.tool.coverage.CostModel;
import tlc2.tool.impl.ObservedTool.Observer;
import tlc2.util.Context;
import tlc2.value.impl.Value;

/** Takes A \cdot B as TLC 1.8 does, but keeps the observer, which TLC would hand to neither half. */
final class Composition {
  private static final boolean IS_ENABLED = Boolean.getBoolean("tlc2.tool.impl.Tool.cdot")
      && Arrays.stream(Tool.class.getDeclaredFields()).anyMatch(field -> field.getName().equals("CDOT_KEY"));

  /** What becomes of each end of a half. */
  private interface Sequel {
    void accept(Observer observer, TLCState end);
  }

  /** Follows one half. */
  private static final class Half implements Observer {
    private final Observer observer;
    private final Sequel sequel;

    Half(Observer observer, Sequel sequel) {
      this.observer = observer;
      this.sequel = sequel;
    }

    @Override
    public Observer enter(SemanticNode formula, Context context) {
      return new Half(observer.enter(formula, context), sequel);
    }

    /** No action starts within a half. */
    @Override
    public Value[] fixArguments(OpApplNode application, TLCState source, TLCState target) {
      return null;
    }

    @Override
    public Object addElement(TLCState source, Action action, TLCState end) {
      sequel.accept(observer, end);
      return this;
    }

    @Override
    public Object addElement(TLCState state) {
      throw new UnsupportedOperationException("a half takes steps, not states");
    }
  }

  private Composition() {}

  static boolean isEnabled() {
    return IS_ENABLED;
  }

  static TLCState follow(ObservedTool tool, Action action, OpApplNode formula, ActionItemList rest,
      Context context, TLCState source, TLCState target, Observer observer) {
    // A variable that has its next value already keeps its old one in the middle.
    TLCState start = TLCState.Empty.createEmpty();
    for (OpDeclNode variable : tool.getSpecProcessor().getRootModule().getVariableDecls()) {
      if (target.lookup(variable.getName()) != null) {
        start.bind(variable.getName(), source.lookup(variable.getName()));
      }
    }
    Sequel finish = (both, end) -> both.addElement(source, action, end);
    Sequel secondHalf = (first, middle) -> tool.getNextStates(action, formula.getArgs()[1], rest,
        context, middle, target.copy(), new Half(first, finish), CostModel.DO_NOT_RECORD);
    tool.getNextStates(action, formula.getArgs()[0], rest, context, source, start,
        new Half(observer, secondHalf), CostModel.DO_NOT_RECORD);
    return target;
  }
}
