<?xml version="1.0" encoding="utf-8"?>
<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
  <w:docDefaults>
    <w:rPrDefault>
      <w:rPr>
        <w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial" /><w:sz w:val="20" /><w:lang w:val="en-GB" />
      </w:rPr>
    </w:rPrDefault>
    <w:pPrDefault>
      <w:pPr>
        <w:spacing w:after="120" w:line="264" w:lineRule="auto" />
      </w:pPr>
    </w:pPrDefault>
  </w:docDefaults>
  <w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal" /><w:qFormat /></w:style>
  <w:style w:type="paragraph" w:styleId="Title">
    <w:name w:val="Title" /><w:basedOn w:val="Normal" /><w:qFormat />
    <w:pPr>
      <w:spacing w:after="240" />
    </w:pPr><w:rPr><w:b /><w:sz w:val="36" /></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:styleId="Heading1">
    <w:name w:val="heading 1" /><w:basedOn w:val="Normal" /><w:next w:val="Normal" /><w:qFormat />
    <w:pPr><w:keepNext /><w:spacing w:before="400" w:after="120" /><w:outlineLvl w:val="0" /></w:pPr>
    <w:rPr><w:b /><w:color w:val="0B5C94" /><w:sz w:val="28" /></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:styleId="Caption">
    <w:name w:val="caption" /><w:basedOn w:val="Normal" /><w:next w:val="Normal" /><w:qFormat />
    <w:pPr><w:keepNext /><w:keepLines /><w:spacing w:before="240" w:after="80" /></w:pPr>
    <w:rPr><w:b /><w:sz w:val="18" /></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="Finding">
    <w:name w:val="Finding" /><w:basedOn w:val="Normal" /><w:qFormat />
    <w:pPr>
      <w:pBdr>
        <w:left w:val="single" w:sz="24" w:space="8" w:color="0B5C94" />
      </w:pBdr>
      <w:shd w:val="clear" w:color="auto" w:fill="EEF5FA" /><w:spacing w:after="240" /><w:ind w:left="200" />
    </w:pPr>
    <w:rPr>
      <w:sz w:val="23" />
    </w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="Warning">
    <w:name w:val="Warning" /><w:basedOn w:val="Normal" />
    <w:pPr>
      <w:pBdr>
        <w:left w:val="single" w:sz="24" w:space="8" w:color="B86E00" />
      </w:pBdr><w:ind w:left="200" />
    </w:pPr>
    <w:rPr>
      <w:sz w:val="18" />
    </w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="Note">
    <w:name w:val="Note" /><w:basedOn w:val="Normal" />
    <w:pPr>
      <w:spacing w:before="60" w:after="60" />
    </w:pPr><w:rPr><w:color w:val="545E6E" /><w:sz w:val="16" /></w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:styleId="Footer">
    <w:name w:val="footer" /><w:basedOn w:val="Note" /><w:pPr>
      <w:jc w:val="center" />
    </w:pPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="TableText">
    <w:name w:val="Table Text" /><w:basedOn w:val="Normal" />
    <w:pPr>
      <w:spacing w:before="30" w:after="30" w:line="240" w:lineRule="auto" />
    </w:pPr><w:rPr>
      <w:sz w:val="16" />
    </w:rPr>
  </w:style>
  <w:style w:type="paragraph" w:customStyle="1" w:styleId="TableHeading">
    <w:name w:val="Table Heading" /><w:basedOn w:val="TableText" /><w:pPr>
      <w:keepNext />
    </w:pPr><w:rPr>
      <w:b />
    </w:rPr>
  </w:style>
  <w:style w:type="table" w:customStyle="1" w:styleId="ReportTable">
    <w:name w:val="Report Table" />
    <w:tblPr>
      <w:tblBorders>
        <w:top w:val="single" w:sz="8" w:space="0" w:color="1C2330" />
        <w:bottom w:val="single" w:sz="8" w:space="0" w:color="1C2330" />
        <w:insideH w:val="single" w:sz="4" w:space="0" w:color="D5D9E0" />
      </w:tblBorders>
      <w:tblCellMar><w:left w:w="70" w:type="dxa" /><w:right w:w="70" w:type="dxa" /></w:tblCellMar>
    </w:tblPr>
  </w:style>
</w:styles>
