package tlacover.plugin;

/** Input that the plugin cannot work with. The message names the cause and the fix. */
final class Refusal extends Exception {
  private static final long serialVersionUID = 1;

  Refusal(String message) {
    super(message);
  }
}
