package mousegrade

import java.util.{ArrayList, HashMap}

/** A JSON object from the grader. An absent field reads as empty.
  *
  * The bridge keeps to Java's collections and to plain loops, because every
  * class that a worker loads is paid for once a submission.
  */
final class Message(fields: HashMap[String, AnyRef]) {
  def text(name: String): String = fields.get(name) match {
    case value: String => value
    case _             => ""
  }

  def number(name: String): Long = fields.get(name) match {
    case value: java.lang.Long => value.longValue
    case _                     => 0L
  }

  def message(name: String): Message = fields.get(name).asInstanceOf[Message]

  def list(name: String): ArrayList[Message] = fields.get(name) match {
    case value: ArrayList[_] => value.asInstanceOf[ArrayList[Message]]
    case _                   => new ArrayList[Message]
  }
}

/** Reads JSON as the grader writes it: well formed, with no blanks and no fractions. */
final class JsonReader(line: String) {
  private[this] var at: Int = 0

  def message(): Message = {
    val fields = new HashMap[String, AnyRef]
    while (more('}')) {
      val name = string()
      at += 1
      fields.put(name, value())
    }
    new Message(fields)
  }

  private def value(): AnyRef = line.charAt(at) match {
    case '{' => message()
    case '"' => string()
    case '[' =>
      val items = new ArrayList[AnyRef]
      while (more(']')) items.add(value())
      items
    case first =>
      val start = at
      while (",]}".indexOf(line.charAt(at).toInt) < 0) at += 1
      if (Character.isLetter(first)) null else java.lang.Long.valueOf(line.substring(start, at))
  }

  /** Steps over an opening mark or a comma, and tells whether an item follows. */
  private def more(close: Char): Boolean = {
    if (line.charAt(at) != close) at += 1
    val ended = line.charAt(at) == close
    if (ended) at += 1
    !ended
  }

  private def string(): String = {
    val text = new java.lang.StringBuilder
    at += 1
    while (line.charAt(at) != '"') {
      text.append(if (line.charAt(at) == '\\') escaped() else line.charAt(at))
      at += 1
    }
    at += 1
    text.toString
  }

  private def escaped(): Char = {
    at += 1
    val letter = line.charAt(at)
    val known = "bfnrt".indexOf(letter.toInt)
    if (letter == 'u') {
      at += 4
      Integer.parseInt(line.substring(at - 3, at + 1), 16).toChar
    } else if (known >= 0) "\b\f\n\r\t".charAt(known)
    else letter
  }
}

/** Writes one JSON object in ASCII. A null name stands for an item of a list. */
final class JsonWriter {
  private[this] val out: java.lang.StringBuilder = new java.lang.StringBuilder("{")

  def text(name: String, value: String): JsonWriter = {
    key(name)
    quote(value)
    this
  }

  def number(name: String, value: Int): JsonWriter = raw(name, Integer.toString(value))

  def flag(name: String, value: Boolean): JsonWriter = raw(name, String.valueOf(value))

  def open(name: String, mark: Char): JsonWriter = raw(name, String.valueOf(mark))

  def close(mark: Char): JsonWriter = {
    out.append(mark)
    this
  }

  def line: String = out.toString.concat("}\n")

  private def raw(name: String, value: String): JsonWriter = {
    key(name)
    out.append(value)
    this
  }

  private def key(name: String): Unit = {
    val last = out.charAt(out.length - 1)
    if (last != '{' && last != '[') out.append(',')
    if (name != null) out.append('"').append(name).append("\":")
  }

  private def quote(value: String): Unit = {
    out.append('"')
    var i = 0
    while (i < value.length) {
      val c = value.charAt(i)
      if (c >= ' ' && c <= '~' && c != '"' && c != '\\') out.append(c)
      else out.append('\\').append('u').append(Integer.toHexString(0x10000 + c), 1, 5)
      i += 1
    }
    out.append('"')
  }
}
