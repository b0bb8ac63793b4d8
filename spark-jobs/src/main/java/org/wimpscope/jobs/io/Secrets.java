package org.wimpscope.jobs.io;

import java.util.regex.Pattern;

/** Keeps passwords and keys out of results and messages. */
public final class Secrets {
  public static final String HIDDEN = "(hidden)";

  private static final String WORDS =
      "secret|passw(?:or)?d|pwd|token|credential|(?:access|account|api|private)[._-]?key";
  private static final Pattern KEY = Pattern.compile("(?i)" + WORDS);
  private static final Pattern LOGIN = Pattern.compile("(?<=://)[^/@:\\s]+:(?!\\d+/)[^@\\s]*(?=@)");
  private static final Pattern PARAMETER =
      Pattern.compile(
          "(?i)([?&;](?:[\\w.-]{0,40}(?:" + WORDS + "|signature)[\\w.-]{0,40}|sig)=)[^&;\\s]*");

  private Secrets() {}

  /** True for the name of a setting whose value is a secret. */
  public static boolean isSecret(String key) {
    return KEY.matcher(key).find();
  }

  /** A text without the logins and secret parameters of the URIs in it. */
  public static String hide(String text) {
    return PARAMETER.matcher(LOGIN.matcher(text).replaceAll(HIDDEN)).replaceAll("$1" + HIDDEN);
  }
}
