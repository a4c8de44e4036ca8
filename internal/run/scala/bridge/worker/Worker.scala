package mousegrade

import java.io.{BufferedReader, File, FileInputStream, FileOutputStream, InputStreamReader}
import java.nio.charset.StandardCharsets.UTF_8
import java.util.{ArrayList, HashMap}
import mousegrade.Service.{delete, isChannel}

/** Serves the cases of one submission. Standard input names, a line each, the operations whose bundles lie in its folder. */
object Worker extends Service {
  private[this] val stages: HashMap[String, Stage] = new HashMap[String, Stage]

  def main(arguments: Array[String]): Unit = {
    // A JVM that cannot measure must fail now, as the grader's fault, and not in a case.
    Meter.install(() => throw Stop, true)
    // The JVM may be started before there is anything to run, and waits here.
    val operations = new BufferedReader(new InputStreamReader(System.in, UTF_8))
    var operation = operations.readLine()
    while (operation != null) {
      stages.put(operation, load(operation))
      operation = operations.readLine()
    }
    serve()
  }

  private def load(operation: String): Stage = {
    val in = new FileInputStream(operation)
    val classes = try new Classes(Bundle.read(in.readAllBytes())) finally in.close()
    delete(new File(operation))
    if (operation == "lex") new LexStage(classes) else if (operation == "parse") new ParseStage(classes) else new RunStage(classes)
  }

  override protected def answer(request: Message, reply: JsonWriter): Unit = {
    val operation = request.text("op")
    val streams = new Streams(request.text("input"), operation == "run", request.message("limits").number("output"))
    val results = new ArrayList[Item]
    if (operation != "run") { // an interpreter is given no path
      val source = new FileOutputStream(Stage.Source)
      try source.write(request.text("source").getBytes(UTF_8)) finally source.close()
    }

    var fault = attempt(stages.get(operation), request, streams, results)
    if (fault != null && fault.kind == Fault.EXIT)
      fault = if (operation == "run") null else new Fault("crash", fault.message + " before it gave a result", fault.file, fault.line)
    val fresh = Statics.reset() & sweep()
    Service.dropGarbage()

    reply.text("id", request.text("id"))
    if (operation == "run") reply.text("output", streams.output)
    else if (operation == "lex") write(reply, "lexemes", results)
    else if (fault == null) write(reply, "tree", results)
    if (fault != null) fault.write(reply)
    if (!fresh || Thread.interrupted() || Thread.activeCount() > 2) reply.flag("restart", true)
  }

  private def attempt(stage: Stage, request: Message, streams: Streams, results: ArrayList[Item]): Fault = {
    var thrown: Fault = null
    streams.around {
      Meter.start(request.message("limits"))
      try stage.perform(request, results)
      catch { case failure: Throwable => if (Meter.stopped == null) thrown = Faults.of(failure, stage.classes) }
    }
    if (Meter.stopped != null) Meter.stopped else thrown
  }

  /** Deletes what the case has written, and reports whether all of it went. */
  private def sweep(): Boolean = {
    val names = new File(".").list()
    var clean = names != null
    var i = 0
    while (clean && i < names.length) {
      clean = isChannel(names(i)) || delete(new File(names(i)))
      i += 1
    }
    clean
  }

  private def write(reply: JsonWriter, name: String, items: ArrayList[Item]): Unit = {
    reply.open(name, '[')
    var i = 0
    while (i < items.size) {
      val item = items.get(i)
      reply.open(null, '{').text("label", item.label).text("token", item.token)
      if (name == "tree") reply.number("depth", item.depth)
      reply.close('}')
      i += 1
    }
    reply.close(']')
  }
}
