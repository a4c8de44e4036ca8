package mousegrade

import java.util.ArrayList

/** The lexemes of a parse request, made one at a time as the parser asks for them. */
final class Replay(lexemes: Lexemes, all: ArrayList[Message], error: String) extends scala.collection.AbstractIterator[AnyRef] {
  private[this] var at: Int = 0
  private[this] var eof: AnyRef = null

  override def hasNext: Boolean = if (at < all.size) all.get(at).text("token") != "EOF" else !error.isEmpty

  override def next(): AnyRef =
    if (at < all.size) {
      at += 1
      lexemes.make(all.get(at - 1).text("label"), all.get(at - 1).text("token"))
    } else if (!error.isEmpty) throw new Exception(error)
    else {
      // A parser that hangs asks for it very many times.
      if (eof == null) eof = lexemes.make("eof", "EOF")
      eof
    }
}

object Replay {
  private[this] var lexemes: Lexemes = null
  private[this] var request: Message = null

  def prepare(lexemes: Lexemes, request: Message): Unit = {
    this.lexemes = lexemes
    this.request = request
  }

  /** The stand-in LexicalAnalyzer calls this. */
  def start(): Iterator[AnyRef] =
    if (request.text("op") == "parse") new Replay(lexemes, request.list("lexemes"), request.text("lex_error"))
    else throw new NoSuchMethodError("LexicalAnalyzer.iterator, which belongs to another stage")
}
