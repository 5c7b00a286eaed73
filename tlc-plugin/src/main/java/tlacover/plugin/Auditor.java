package tlacover.plugin;

import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import tla2sany.semantic.ExprNode;
import tlacover.label.Successors;
import tlacover.label.Trail;
import tlacover.proto.Stream.Answer;
import tlacover.proto.Stream.Question;
import tlacover.proto.Stream.Values;
import tlc2.tool.Action;
import tlc2.tool.TLCState;
import tlc2.tool.impl.ObservedTool;
import tlc2.value.impl.TupleValue;
import tlc2.value.impl.Value;

/** Computes the steps from the states that the command's evaluator has picked, and checks them as TLC would. */
final class Auditor {
  private final ObservedTool tool;
  private final Model model;
  private Successors successors;

  // These are of the question at hand.
  private Answer.Builder answer;
  private ValueEncoder encoder;
  private Varints data;
  private int stepsLeft;

  Auditor(ObservedTool tool, Model model) {
    this.tool = tool;
    this.model = model;
  }

  Answer answer(Question question) throws IOException {
    answer = Answer.newBuilder();
    encoder = new ValueEncoder();
    data = new Varints();
    stepsLeft = question.getMaxSteps();
    ValueDecoder decoder = new ValueDecoder(question.getState());
    try {
      if (question.getState().getData().isEmpty()) {
        begin();
      } else {
        expand(model.variables.state(((TupleValue) decoder.read()).elems));
      }
    } catch (RuntimeException | StackOverflowError | Refusal e) {
      return Answer.newBuilder().setError(e.getMessage() == null ? e.getClass().getSimpleName() : e.getMessage()).build();
    }
    return answer.setValues(Values.newBuilder().addAllStrings(encoder.takeStrings()).setData(data.take())).build();
  }

  private void begin() {
    ExprNode[] assumptions = tool.getAssumptions();
    for (int i = 0; i < assumptions.length; i++) {
      if (!tool.getAssumptionIsAxiom()[i] && !tool.isValid(assumptions[i])) {
        answer.setViolated("the assumption at " + assumptions[i].getLocation());
      }
    }
    tool.getInitStates(state -> {
      complete(state);
      check(tool.getImpliedInits(), tool.getImpliedInitNames(), property -> tool.isValid(property, state));
      if (tool.isInModel(state)) {
        add(-1, List.of(), state);
      } else {
        checkInvariants(state);
      }
      return null;
    });
  }

  private void expand(TLCState source) throws Refusal {
    source.deepNormalize();
    ValueEncoder.head(ValueEncoder.SEQUENCE, model.variables.count() + model.observed.definitions.size(), data);
    model.variables.values(source).forEach(value -> encoder.write(value, data));
    model.observed.write(source, encoder, data);
    checkInvariants(source);
    if (successors == null) {
      successors = new Successors(tool, model.catalog, this::step);
    }
    if (answer.getViolated().isEmpty()) {
      successors.generate(source);
    }
  }

  private void step(Trail trail, Action action, TLCState source, TLCState target) {
    complete(target);
    if (tool.isInModel(target) && tool.isInActions(source, target)) {
      add(trail.signature().index, trail.parameters(source, target), target);
    } else {
      checkInvariants(target);
    }
    check(tool.getImpliedActions(), tool.getImpliedActNames(), property -> tool.isValid(property, source, target));
  }

  private void complete(TLCState state) {
    if (stepsLeft-- == 0) {
      throw new IllegalStateException("there are too many states or steps to compare");
    }
    if (!tool.isGoodState(state)) {
      throw new IllegalStateException("a variable gets no value");
    }
  }

  private void add(int action, List<Value> parameters, TLCState target) {
    answer.addActions(action);
    encoder.writeParameters(parameters, data);
    encoder.write(new TupleValue(model.variables.values(target).toArray(Value[]::new)), data);
  }

  private void checkInvariants(TLCState state) {
    check(tool.getInvariants(), tool.getInvNames(), invariant -> tool.isValid(invariant, state));
  }

  private void check(Action[] formulas, String[] names, Predicate<Action> holds) {
    for (int i = 0; i < formulas.length && answer.getViolated().isEmpty(); i++) {
      if (!holds.test(formulas[i])) {
        answer.setViolated(names[i]);
      }
    }
  }
}
