// Supplied with the assignment. Do not hand this file in: the grader has its own copy.

/** A piece of source text with its kind. An inner node of a tree has a rule's name and no token. */
class Lexeme(var label: String, var token: Token.Value = null) {
  override def toString: String =
    if (token == null) "Lexeme(" + label + ")" else "Lexeme(" + label + ", " + token + ")"
}
