package tlacover.plugin;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tlacover.label.Successors;
import tlacover.proto.Stream.Counterexample;
import tlacover.proto.Stream.Message;
import tlacover.proto.Stream.Values;
import tlc2.output.EC;
import tlc2.tool.TLCState;
import tlc2.tool.TLCStateInfo;
import tlc2.tool.impl.ObservedTool;
import tlc2.value.impl.Value;

/** Keeps the trace that TLC prints for an error, and finds the label of each of its steps. */
final class CounterexampleRecorder {
  private static final Pattern STATE_NUMBER = Pattern.compile("\\d+");

  private final List<Step> steps = new ArrayList<>();
  private int loop = -1;

  synchronized void record(int code, Object[] objects) {
    boolean isState = code == EC.TLC_STATE_PRINT1 || code == EC.TLC_STATE_PRINT2;
    if (isState && objects[0] instanceof TLCStateInfo) {
      TLCState state = ((TLCStateInfo) objects[0]).state;
      if (state.allAssigned()) {
        steps.add(new Step(state));
      }
    }
  }

  synchronized void record(Message message) {
    Matcher number = STATE_NUMBER.matcher(message.getText());
    if (message.getCode() == EC.TLC_STATE_PRINT3) {
      loop = steps.size() - 1;
    } else if (message.getCode() == EC.TLC_BACK_TO_STATE && number.find()) {
      loop = Integer.parseInt(number.group()) - 1;
    }
  }

  /** Returns the trace, or null. TLC prints none for {@code failed} if that is an initial state. */
  synchronized Counterexample finish(ObservedTool tool, Model model, TLCState failed) {
    if (steps.isEmpty() && failed != null && failed.allAssigned()) {
      steps.add(new Step(failed));
    }
    if (steps.isEmpty()) {
      return null;
    }
    Counterexample.Builder trace = Counterexample.newBuilder();
    if (loop >= 0) {
      trace.setLoop(loop);
    }
    // TLC leaves out the step that closes a loop, but a replay must take it.
    if (loop >= 0 && loop < steps.size() - 1) {
      steps.add(new Step(steps.get(loop).state));
    }
    label(tool, model, steps);
    ValueEncoder encoder = new ValueEncoder();
    Varints data = new Varints();
    for (Step step : steps) {
      trace.addActions(step.action == null ? -1 : step.action.index);
      encoder.writeParameters(step.parameters, data);
      List<Value> state = model.variables.values(step.state);
      state.addAll(model.observed.valuesOrUndefined(step.state));
      encoder.writeParameters(state, data);
    }
    return trace
        .setValues(Values.newBuilder().addAllStrings(encoder.takeStrings()).setData(data.take()))
        .build();
  }

  private static void label(ObservedTool tool, Model model, List<Step> steps) {
    Step[] wanted = new Step[1];
    Successors successors = new Successors(tool, model.catalog, (trail, action, source, target) -> {
      Step step = wanted[0];
      if (step.action == null && target.allAssigned()
          && model.variables.fingerprint(target) == model.variables.fingerprint(step.state)) {
        trail.confirm();
        step.action = trail.signature();
        step.parameters = trail.parameters(source, target);
      }
    });
    for (int i = 1; i < steps.size(); i++) {
      wanted[0] = steps.get(i);
      try {
        successors.generate(steps.get(i - 1).state);
      } catch (RuntimeException e) {
        // The error that ended the run may lie among these successors. TLC has reported it.
        continue;
      }
    }
  }
}
