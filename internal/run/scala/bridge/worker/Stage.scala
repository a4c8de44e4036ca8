package mousegrade

import java.lang.reflect.Method
import java.util.ArrayList

/** Drives one of the student's three classes. What it finds by reflection serves every case. */
sealed abstract class Stage(val classes: Classes) {
  protected final lazy val lexemes: Lexemes = new Lexemes(classes)
  protected final lazy val trees: Trees = new Trees(classes, lexemes)

  /** Adds the lexemes or nodes that come out to `results`. */
  protected def drive(request: Message, results: ArrayList[Item]): Unit

  final def perform(request: Message, results: ArrayList[Item]): Unit = {
    lexemes.refresh()
    Replay.prepare(lexemes, request)
    drive(request, results)
  }
}

object Stage {

  /** The path that analyzers are given. It is relative, so no message shows the scratch folder. */
  final val Source = "program.mouse"
}

final class LexStage(classes: Classes) extends Stage(classes) {
  private final val Wanted = "class LexicalAnalyzer(source: String) extends Iterable[Lexeme]"
  private lazy val maker: Maker = new Maker(classes, "LexicalAnalyzer", classOf[String], 1, Wanted)

  override protected def drive(request: Message, results: ArrayList[Item]): Unit = {
    val most = request.message("limits").number("lexemes")
    val each = maker(Stage.Source, null) match {
      case analyzer: IterableOnce[_] => analyzer.iterator
      case _                         => Faults.misfit("LexicalAnalyzer is not Iterable", Wanted)
    }
    if (each == null) Faults.misfit("iterator gave null", Wanted)
    var more = true
    while (more) {
      if (results.size >= most) Meter.stop(new Fault("hang", "did not finish: it keeps giving lexemes and never reaches the end"))
      more = each.hasNext
      val lexeme = each.next().asInstanceOf[AnyRef]
      if (!lexemes.kind.isInstance(lexeme)) Faults.misfit(if (lexeme == null) "next() gave null" else "next() gave no Lexeme", Wanted)
      val item = lexemes.read(lexeme, 0)
      if (Meter.stopped != null) throw Stop
      results.add(item)
      more &&= item.token != "EOF"
    }
  }
}

final class ParseStage(classes: Classes) extends Stage(classes) {
  private final val Wanted = "class SyntaxAnalyzer(source: String) with def parse(): Node"
  private lazy val maker: Maker = new Maker(classes, "SyntaxAnalyzer", classOf[String], 1, Wanted)
  private lazy val parse: Method = Members.need(maker.made, "parse", 0, Wanted)

  override protected def drive(request: Message, results: ArrayList[Item]): Unit = {
    val tree = parse.invoke(maker(Stage.Source, null))
    if (!trees.kind.isInstance(tree)) Faults.misfit("parse gave no Node", Wanted)
    trees.read(tree, 0, request.message("limits").number("nodes"), results)
  }
}

final class RunStage(classes: Classes) extends Stage(classes) {
  private final val Wanted = "class MouseInterpreter(parseTree: Node) with def run(): Unit"
  private lazy val maker: Maker = new Maker(classes, "MouseInterpreter", trees.kind, 1, Wanted)
  private lazy val run: Method = Members.need(maker.made, "run", 0, Wanted)

  override protected def drive(request: Message, results: ArrayList[Item]): Unit =
    run.invoke(maker(trees.make(request.list("tree")), null))
}
