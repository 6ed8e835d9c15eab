<?xml version="1.0" encoding="UTF-8"?>
<quiz identifier="{{ quiz }}" xmlns="http://canvas.instructure.com/xsd/cccv1p0">
  <title>{{ exam.title }}</title>
  <description>Keep extra decimal places in your working, and round only at the end.</description>
  <shuffle_answers>true</shuffle_answers>
  <hide_results>always</hide_results>
  <result_view_restricted>true</result_view_restricted>
  <display_items>false</display_items>
  <display_points_awarded>false</display_points_awarded>
  <quiz_type>assignment</quiz_type>
  <points_possible>{{ exam.points }}</points_possible>
  <allowed_attempts>1</allowed_attempts>
  <available>false</available>
</quiz>
