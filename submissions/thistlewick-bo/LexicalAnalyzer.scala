// Author: Bo Thistlewick

import scala.io.Source
import scala.util.Using

class LexicalError(message: String) extends Exception(s"Lexical Analyzer Error: $message")

class LexicalAnalyzer(source: String) extends Iterable[Lexeme]:
  private val text = Using.resource(Source.fromFile(source))(_.mkString)

  extension (c: Char)
    private def isAsciiLetter = ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z')
    private def isAsciiDigit = '0' <= c && c <= '9'

  def iterator: Iterator[Lexeme] = new Iterator[Lexeme]:
    private var at = 0

    private def span(wanted: Char => Boolean): String =
      val start = at
      while at < text.length && wanted(text(at)) do at += 1
      text.substring(start, at)

    def hasNext: Boolean =
      span(_.isWhitespace)
      at < text.length

    def next(): Lexeme =
      if !hasNext then Lexeme("eof", Token.EOF)
      else
        text(at) match
          case ';' =>
            at += 1
            Lexeme(span(_ != '\n').dropWhile(_.isWhitespace), Token.COMMENT)
          case '"' =>
            at += 1
            val label = span(_ != '"')
            if at == text.length then throw LexicalError("a string has no end")
            at += 1
            Lexeme(label, Token.STRING)
          case c if c.isAsciiDigit =>
            val label = span(_.isAsciiDigit)
            if c == '0' && label != "0" then throw LexicalError(s"$label has a leading zero")
            Lexeme(label, Token.LITERAL)
          case c if c.isAsciiLetter =>
            Lexeme(span(d => d.isAsciiLetter || d.isAsciiDigit || d == '_'), Token.IDENTIFIER)
          case c =>
            val label = List(text.slice(at, at + 2), c.toString)
              .find(LexicalAnalyzer.symbols.contains)
              .getOrElse(throw LexicalError(s"unknown symbol $c"))
            at += label.length
            Lexeme(label, LexicalAnalyzer.symbols(label))

object LexicalAnalyzer:
  import Token.*

  private val symbols: Map[String, Token.Value] = Map(
    "$$" -> EO_PRG, "?" -> INPUT, "!" -> OUTPUT, "=" -> ASSIGNMENT, "^" -> BREAK, "." -> DOT,
    "+" -> ADDITION, "-" -> SUBTRACTION, "*" -> MULTIPLICATION, "/" -> DIVISION, "%" -> MODULUS,
    "<" -> LESS, "<=" -> LESS_EQUAL, ">" -> GREATER, ">=" -> GREATER_EQUAL, "==" -> EQUAL, "!=" -> DIFFERENT,
    "(" -> OPEN_PAR, ")" -> CLOSE_PAR, "[" -> OPEN_BRACKET, "]" -> CLOSE_BRACKET
  )
