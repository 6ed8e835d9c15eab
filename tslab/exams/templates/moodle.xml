<?xml version="1.0" encoding="UTF-8"?>
<quiz>
{% for category, item, questions in categories %}
  <question type="category">
    <category><text>{{ category }}</text></category>
  </question>
  {% for question in questions %}
  {% set draw = question.draw %}
  <question type="{{ question.type }}">
    <name><text>Question {{ "%02d, copy %03d" | format(item.number, loop.index) }}</text></name>
    <questiontext format="html">
      <text>{{ question.text }}</text>
      {% if question.picture %}
      <file name="{{ figure_name }}" path="/" encoding="base64">{{ question.picture }}</file>
      {% endif %}
    </questiontext>
    <generalfeedback format="html"><text>{{ question.solution }}</text></generalfeedback>
    <defaultgrade>{{ item.question.points }}</defaultgrade>
    {% if draw.kind == "choice" %}
    <single>true</single>
    <shuffleanswers>true</shuffleanswers>
    <answernumbering>ABCD</answernumbering>
    {% for option in draw.options %}
    <answer fraction="{{ 100 if option.is_right else 0 }}" format="html">
      <text>{{ inline(option.text) }}</text>
      <feedback format="html"><text>{{ inline(option.advice) }}</text></feedback>
    </answer>
    {% endfor %}
    {% elif draw.kind == "number" %}
    {% set blank = draw.blanks[0] %}
    <answer fraction="100">
      <text>{{ blank.answer | exact }}</text>
      <tolerance>{{ blank.tolerance | exact }}</tolerance>
    </answer>
    {% for mistake in blank.mistakes %}
    <answer fraction="0">
      <text>{{ mistake.value | exact }}</text>
      <tolerance>{{ blank.tolerance | exact }}</tolerance>
      <feedback format="html"><text>{{ inline(mistake.advice) }}</text></feedback>
    </answer>
    {% endfor %}
    {% endif %}
  </question>
  {% endfor %}
{% endfor %}
</quiz>
