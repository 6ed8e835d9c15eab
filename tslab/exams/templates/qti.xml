<?xml version="1.0" encoding="UTF-8"?>
{% macro material(html) %}<material><mattext texttype="text/html">{{ html }}</mattext></material>{% endmacro %}
{% macro field(label, entry) %}<qtimetadatafield><fieldlabel>{{ label }}</fieldlabel><fieldentry>{{ entry }}</fieldentry></qtimetadatafield>{% endmacro %}
{% macro show(feedback, option=none) %}
<respcondition continue="Yes">
  <conditionvar>{% if option %}<varequal respident="response1">{{ option }}</varequal>{% else %}<other/>{% endif %}</conditionvar>
  <displayfeedback feedbacktype="Response" linkrefid="{{ feedback }}"/>
</respcondition>
{% endmacro %}
{% macro feedback(ident, html) %}<itemfeedback ident="{{ ident }}"><flow_mat>{{ material(html) }}</flow_mat></itemfeedback>{% endmacro %}
<questestinterop xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2">
<assessment ident="{{ quiz }}" title="{{ exam.title }}">
<qtimetadata>{{ field("cc_maxattempts", 1) }}</qtimetadata>
<section ident="root_section">
{% for group in groups %}
<section ident="{{ group.ident }}" title="{{ group.title }}">
<selection_ordering>
  <selection>
    <selection_number>1</selection_number>
    <selection_extension><points_per_item>{{ group.points | exact }}</points_per_item></selection_extension>
  </selection>
</selection_ordering>
{% for copy in group.copies %}
{% set options, blank = copy.draw.options, copy.blank %}
<item ident="{{ copy.ident }}" title="{{ group.title }}, copy {{ loop.index }}">
<itemmetadata>
  <qtimetadata>
    {{ field("question_type", "numerical_question" if blank else "multiple_choice_question") }}
    {{ field("points_possible", group.points | exact) }}
  </qtimetadata>
</itemmetadata>
<presentation>
  {{ material("<div>" ~ copy.text ~ "</div>") }}
  {% if blank %}
  <response_str ident="response1" rcardinality="Single">
    <render_fib fibtype="Decimal"><response_label ident="answer1"/></render_fib>
  </response_str>
  {% else %}
  <response_lid ident="response1" rcardinality="Single">
    <render_choice>
      {% for option in options %}
      <response_label ident="{{ 100 + loop.index }}">{{ material(option.text | lms_html) }}</response_label>
      {% endfor %}
    </render_choice>
  </response_lid>
  {% endif %}
</presentation>
<resprocessing>
<outcomes><decvar maxvalue="100" minvalue="0" varname="SCORE" vartype="Decimal"/></outcomes>
{{ show("general_fb") -}}
{% for option in options %}
{% if option.advice %}{{ show((100 + loop.index) ~ "_fb", 100 + loop.index) }}{% endif %}
{% endfor %}
<respcondition continue="No">
  <conditionvar>
    {% if blank %}
    <or>
      <varequal respident="response1" margintype="absolute" margin="{{ blank.tolerance | exact }}">{{ blank.answer | exact }}</varequal>
      <and>
        <vargte respident="response1">{{ exact(blank.answer, -blank.tolerance) }}</vargte>
        <varlte respident="response1">{{ exact(blank.answer, blank.tolerance) }}</varlte>
      </and>
    </or>
    {% endif %}
    {% for option in options %}
    {% if option.is_right %}
    <varequal respident="response1">{{ 100 + loop.index }}</varequal>
    {% endif %}
    {% endfor %}
  </conditionvar>
  <setvar action="Set" varname="SCORE">100</setvar>
</respcondition>
{% if copy.advice %}{{ show("general_incorrect_fb") }}{% endif %}
</resprocessing>
{{ feedback("general_fb", copy.draw.solution | lms_html) }}
{% if copy.advice %}
{{ feedback("general_incorrect_fb", copy.advice) }}
{% endif %}
{% for option in options %}
{% if option.advice %}
{{ feedback((100 + loop.index) ~ "_fb", option.advice | lms_html) }}
{% endif %}
{% endfor %}
</item>
{% endfor %}
</section>
{% endfor %}
</section>
</assessment>
</questestinterop>
