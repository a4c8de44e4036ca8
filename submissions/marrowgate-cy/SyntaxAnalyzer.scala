/*
 * Mouse: the syntax analyzer
 * Instructor: Prof. Octavia Fernwhistle
 * Student(s) Name(s): Cy Marrowgate
 */

class SyntaxAnalyzer(private var source: String) {

  private val lexemes = new LexicalAnalyzer(source).iterator
  private var current: Lexeme = null

  // A lexeme is read only when it is needed, so that nothing after $$ matters.
  private def peek: Lexeme = {
    if (current == null)
      current = lexemes.next()
    current
  }

  private def take(): Node = {
    val leaf = new Node(peek)
    current = null
    leaf
  }

  private def expect(token: Token.Value, text: String): Node = {
    if (peek.token != token)
      throw new Exception("Syntax Analyzer Error: " + text + " expected!")
    take()
  }

  private def atLine: Boolean = !SyntaxAnalyzer.CLOSERS.contains(peek.token)

  def parse(): Node = parseMouse()

  // mouse = { line } "$$"
  private def parseMouse(): Node = {
    val node = new Node(new Lexeme("mouse"))
    while (atLine || peek.token == Token.EOF)
      node.add(parseLine())
    node.add(expect(Token.EO_PRG, "$$"))
    node
  }

  // line = statement | comment
  private def parseLine(): Node = {
    val node = new Node(new Lexeme("line"))
    if (peek.token == Token.COMMENT)
      node.add(take())
    else
      node.add(parseStatement())
    node
  }

  // statement = if | while | any other single lexeme
  private def parseStatement(): Node = {
    val node = new Node(new Lexeme("statement"))
    if (peek.token == Token.OPEN_BRACKET)
      node.add(parseIf())
    else if (peek.token == Token.OPEN_PAR)
      node.add(parseWhile())
    else
      node.add(take())
    node
  }

  // if = "[" { line } "]"
  private def parseIf(): Node = {
    val node = new Node(new Lexeme("if"))
    node.add(expect(Token.OPEN_BRACKET, "["))
    while (atLine)
      node.add(parseLine())
    node.add(expect(Token.CLOSE_BRACKET, "]"))
    node
  }

  // while = "(" { line } ")"
  private def parseWhile(): Node = {
    val node = new Node(new Lexeme("while"))
    node.add(expect(Token.OPEN_PAR, "("))
    while (atLine)
      node.add(parseLine())
    node.add(expect(Token.CLOSE_PAR, ")"))
    node
  }
}

object SyntaxAnalyzer {
  val CLOSERS: List[Token.Value] = List(Token.EO_PRG, Token.CLOSE_BRACKET, Token.CLOSE_PAR, Token.EOF)

  def main(args: Array[String]): Unit = {
    if (args.length != 1) {
      println("Usage: SyntaxAnalyzer FILE")
      System.exit(1)
    }
    print(new SyntaxAnalyzer(args(0)).parse())
  }
}
