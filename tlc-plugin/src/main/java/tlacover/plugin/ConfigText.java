package tlacover.plugin;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import tla2sany.parser.SimpleCharStream;
import tla2sany.parser.TLAplusParserConstants;
import tla2sany.parser.TLAplusParserTokenManager;
import tla2sany.parser.TokenMgrError;

/** TLC takes an error of its lexer for the end of the config. The command may not know this lexer. */
final class ConfigText {
  private ConfigText() {}

  static void checkReadable(String config) throws IOException, Refusal {
    try (InputStream text = new FileInputStream(config + ".cfg")) {
      SimpleCharStream characters = new SimpleCharStream(text, 1, 1);
      TLAplusParserTokenManager tokens =
          new TLAplusParserTokenManager(characters, TLAplusParserConstants.SPEC);
      try {
        while (tokens.getNextToken().kind != TLAplusParserConstants.EOF) {
          continue;
        }
      } catch (TokenMgrError e) {
        throw new Refusal("this TLC would stop reading the configuration file at line "
            + characters.getEndLine() + ". Keep to ASCII there, or move the value into the spec.");
      }
    }
  }
}
