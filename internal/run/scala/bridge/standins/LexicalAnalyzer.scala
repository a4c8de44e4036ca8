/** Feeds a student's parser with the lexemes of the request. It is also pasted
  * into a student's file as one line, hence the semicolon.
  */
class LexicalAnalyzer(source: String) extends scala.collection.AbstractIterable[Lexeme] {
  private val replay: mousegrade.Replay = mousegrade.Replay.start();
  override def iterator: Iterator[Lexeme] = replay.iterator.asInstanceOf[Iterator[Lexeme]]
}
