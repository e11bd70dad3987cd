<?xml version="1.0" encoding="UTF-8"?>
<xsl:stylesheet xmlns:xsl="http://www.w3.org/1999/XSL/Transform" version="1.0">
  <xsl:template match="order">
    <h1>Order of <xsl:value-of select="customer"/></h1>
    <xsl:if test="@gift = 'true'"><p>Wrap it up.</p></xsl:if>
    <xsl:for-each select="item">
      <p><xsl:value-of select="quantitiy"/> of <xsl:value-of select="product"/></p>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
