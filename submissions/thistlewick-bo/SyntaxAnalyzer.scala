// Author: Bo Thistlewick

import Token.*

class SyntaxAnalyzer(source: String):
  private val lexemes = LexicalAnalyzer(source).iterator
  private var ahead: Option[Lexeme] = None

  private def peek: Token.Value =
    if ahead.isEmpty then ahead = Some(lexemes.next())
    ahead.get.token

  private def leaf(): Node =
    val node = Node(ahead.get)
    ahead = None
    node

  private def branch(rule: String, children: Node*): Node =
    val node = Node(Lexeme(rule))
    children.foreach(node.add)
    node

  // Adds lines to node, and then the lexeme that must close them.
  private def linesUntil(closer: Token.Value, text: String)(node: Node): Node =
    while peek != closer do
      peek match
        case EOF | EO_PRG | CLOSE_PAR | CLOSE_BRACKET => throw Error(s"Syntax Analyzer Error: $text expected!")
        case _                                        => node.add(line())
    node.add(leaf())
    node

  def parse: Node = linesUntil(EO_PRG, "$$")(branch("mouse"))

  private def line(): Node = branch("line", if peek == COMMENT then leaf() else statement())

  private def statement(): Node =
    val content = peek match
      case OPEN_BRACKET => linesUntil(CLOSE_BRACKET, "]")(branch("if", leaf()))
      case OPEN_PAR     => linesUntil(CLOSE_PAR, ")")(branch("while", leaf()))
      case _            => leaf()
    branch("statement", content)
