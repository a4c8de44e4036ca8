/** Feeds a student's parser with the lexemes of the request. As in the course's
  * lexer, all iterators of one analyzer share their place in the input.
  */
class LexicalAnalyzer(source: String) extends scala.collection.AbstractIterable[Lexeme] {
  override val iterator: Iterator[Lexeme] = mousegrade.Replay.start().asInstanceOf[Iterator[Lexeme]]
}
