package mousegrade

import java.util.ArrayList

/** The lexemes of a parse request, made one at a time as the parser asks for them.
  *
  * Parsers are written against two kinds of lexer. In the course's, all iterators share
  * their place. In others each starts afresh, so a parser can print them all before it
  * begins. To serve both, the place is shared, but an iterator that has read everything
  * by itself leaves the others at the start.
  */
final class Replay(lexemes: Lexemes, all: ArrayList[Message], error: String) {
  private[this] var shared: Int = 0
  private[this] var eof: AnyRef = null

  def iterator: Iterator[AnyRef] = new scala.collection.AbstractIterator[AnyRef] {
    private[this] var taken: Int = 0
    private[this] var alone: Boolean = false

    private def at: Int = if (alone) taken else shared

    override def hasNext: Boolean = {
      val more = if (at < all.size) all.get(at).text("token") != "EOF" else !error.isEmpty
      if (!more && !alone && taken == shared) {
        alone = true
        shared = 0
      }
      more
    }

    override def next(): AnyRef =
      if (at < all.size) {
        val entry = all.get(at)
        taken += 1
        if (!alone) shared += 1
        lexemes.make(entry.text("label"), entry.text("token"))
      } else beyond
  }

  private def beyond: AnyRef = {
    if (!error.isEmpty) throw new Exception(error)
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
  def start(): Replay =
    if (request.text("op") == "parse") new Replay(lexemes, request.list("lexemes"), request.text("lex_error"))
    else throw new NoSuchMethodError("LexicalAnalyzer.iterator, which belongs to another stage")
}
