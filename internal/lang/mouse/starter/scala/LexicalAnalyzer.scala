/*
 * Mouse: the lexical analyzer
 * Instructor: Prof. Octavia Fernwhistle
 * Student(s) Name(s):
 */

import scala.io.Source

/** Splits the Mouse program in the file at the path `source` into lexemes. */
class LexicalAnalyzer(private var source: String) extends Iterable[Lexeme] {

  // The text that has not been read yet.
  private var input: String = {
    val file = Source.fromFile(source)
    try file.mkString
    finally file.close()
  }

  private def atEnd: Boolean = input.isEmpty

  private def peek: Char = input(0)

  private def advance(): Unit = {
    input = input.substring(1)
  }

  override def iterator: Iterator[Lexeme] = new Iterator[Lexeme] {

    override def hasNext: Boolean = {
      while (!atEnd && peek.isWhitespace)
        advance()
      !atEnd
    }

    override def next(): Lexeme = {
      if (!hasNext)
        new Lexeme("eof", Token.EOF)
      // TODO: recognize the other 25 tokens
      else
        throw new Exception("Lexical Analyzer Error: unrecognized symbol " + peek + "!")
    }
  }
}

object LexicalAnalyzer {
  def main(args: Array[String]): Unit = {
    if (args.length != 1) {
      println("Usage: LexicalAnalyzer FILE")
      System.exit(1)
    }
    for (lexeme <- new LexicalAnalyzer(args(0)))
      println(lexeme)
  }
}
