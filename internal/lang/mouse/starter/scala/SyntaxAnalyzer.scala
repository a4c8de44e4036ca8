/*
 * Mouse: the syntax analyzer
 * Instructor: Prof. Octavia Fernwhistle
 * Student(s) Name(s):
 */

/** Builds the parse tree of the Mouse program in the file at the path `source`. */
class SyntaxAnalyzer(private var source: String) {

  private val lexemes = new LexicalAnalyzer(source).iterator
  private var current: Lexeme = null

  // The next lexeme, which stays the same until it is taken.
  private def peek: Lexeme = {
    if (current == null)
      current = lexemes.next()
    current
  }

  // Consumes the next lexeme, and gives it as a leaf.
  private def take(): Node = {
    val leaf = new Node(peek)
    current = null
    leaf
  }

  def parse(): Node = parseMouse()

  // TODO: mouse = { line } "$$"
  private def parseMouse(): Node = ???

  // TODO: line = statement | comment
  private def parseLine(): Node = ???

  // TODO: statement = if | while | any other single lexeme
  private def parseStatement(): Node = ???

  // TODO: if = "[" { line } "]"
  private def parseIf(): Node = ???

  // TODO: while = "(" { line } ")"
  private def parseWhile(): Node = ???
}

object SyntaxAnalyzer {
  def main(args: Array[String]): Unit = {
    if (args.length != 1) {
      println("Usage: SyntaxAnalyzer FILE")
      System.exit(1)
    }
    print(new SyntaxAnalyzer(args(0)).parse())
  }
}
