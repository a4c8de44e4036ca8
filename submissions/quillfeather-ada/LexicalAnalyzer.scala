/*
 * Mouse: the lexical analyzer
 * Instructor: Prof. Octavia Fernwhistle
 * Student(s) Name(s): Ada Quillfeather
 */

import scala.io.Source

class LexicalAnalyzer(private var source: String) extends Iterable[Lexeme] {

  private var input = ""
  private val file = Source.fromFile(source)
  for (line <- file.getLines())
    input += line + "\n"
  file.close()

  private def atEnd: Boolean = input.length == 0

  private def peek: Char = input(0)

  private def advance(): Unit = {
    input = input.substring(1)
  }

  private def isLetter(c: Char): Boolean = LexicalAnalyzer.LETTERS.contains(c)

  private def isDigit(c: Char): Boolean = LexicalAnalyzer.DIGITS.contains(c)

  private def skipBlanks(): Unit = {
    while (!atEnd && LexicalAnalyzer.BLANKS.contains(peek))
      advance()
  }

  // Consumes characters for as long as they are wanted.
  private def readWhile(wanted: Char => Boolean): String = {
    var text = ""
    while (!atEnd && wanted(peek)) {
      text += peek
      advance()
    }
    text
  }

  private def fail(message: String): Nothing =
    throw new Exception("Lexical Analyzer Error: " + message)

  private def readLiteral(): Lexeme = {
    val digits = readWhile(isDigit)
    if (digits.length > 1 && digits(0) == '0')
      fail("a literal cannot start with 0!")
    new Lexeme(digits, Token.LITERAL)
  }

  private def readComment(): Lexeme = {
    advance()
    readWhile(c => c == ' ' || c == '\t')
    new Lexeme(readWhile(c => c != '\n'), Token.COMMENT)
  }

  private def readString(): Lexeme = {
    advance()
    val text = readWhile(c => c != '"')
    if (atEnd)
      fail("the string is not closed!")
    advance()
    new Lexeme(text, Token.STRING)
  }

  // The two-character symbols come first in the table, so the longest match wins.
  private def readSymbol(): Lexeme = {
    LexicalAnalyzer.SYMBOLS.find(symbol => input.startsWith(symbol._1)) match {
      case Some((text, token)) =>
        input = input.substring(text.length)
        new Lexeme(text, token)
      case None => fail("unrecognized symbol " + peek + "!")
    }
  }

  override def iterator: Iterator[Lexeme] = new Iterator[Lexeme] {

    override def hasNext: Boolean = {
      skipBlanks()
      !atEnd
    }

    override def next(): Lexeme = {
      if (!hasNext)
        new Lexeme("eof", Token.EOF)
      else if (isLetter(peek))
        new Lexeme(readWhile(c => isLetter(c) || isDigit(c) || c == '_'), Token.IDENTIFIER)
      else if (isDigit(peek))
        readLiteral()
      else if (peek == ';')
        readComment()
      else if (peek == '"')
        readString()
      else
        readSymbol()
    }
  }
}

object LexicalAnalyzer {
  val BLANKS = " \t\r\n"
  val LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
  val DIGITS = "0123456789"
  val SYMBOLS: List[(String, Token.Value)] = List(
    ("$$", Token.EO_PRG),
    ("<=", Token.LESS_EQUAL),
    (">=", Token.GREATER_EQUAL),
    ("==", Token.EQUAL),
    ("!=", Token.DIFFERENT),
    ("?", Token.INPUT),
    ("!", Token.OUTPUT),
    ("=", Token.ASSIGNMENT),
    ("+", Token.ADDITION),
    ("-", Token.SUBTRACTION),
    ("*", Token.MULTIPLICATION),
    ("/", Token.DIVISION),
    ("%", Token.MODULUS),
    ("<", Token.LESS),
    (">", Token.GREATER),
    ("^", Token.BREAK),
    (".", Token.DOT),
    ("(", Token.OPEN_PAR),
    (")", Token.CLOSE_PAR),
    ("[", Token.OPEN_BRACKET),
    ("]", Token.CLOSE_BRACKET)
  )

  def main(args: Array[String]): Unit = {
    if (args.length != 1) {
      println("Usage: LexicalAnalyzer FILE")
      System.exit(1)
    }
    for (lexeme <- new LexicalAnalyzer(args(0)))
      println(lexeme)
  }
}
